#pragma once

#include <optional>
#include <string>
#include <vector>

#include "panelfleet/v1/query.pb.h"
#include "storage/coverage.hpp"
#include "storage/database.hpp"

namespace panelfleet::storage {

// A query, with what the database cannot know.
struct QueryJob {
  v1::Query query;
  // The panels that the query's tag stands for.
  std::vector<std::string> tagged;
  std::string epoch;
  // This agent's latest runs. The last one ends now.
  std::vector<Interval> runs;
};

// Answers from one unchanging view of the database.
v1::Answer answer(Database& database, const QueryJob& job);

v1::Answer error_answer(const QueryJob& job, std::string why);

}  // namespace panelfleet::storage
