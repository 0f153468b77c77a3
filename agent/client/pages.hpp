#pragma once

#include <functional>
#include <vector>

#include "core/expected.hpp"
#include "panelfleet/v1/query.pb.h"

namespace panelfleet::client {

using Answered = std::function<void(Expected<v1::Answer>)>;
using Ask = std::function<void(const std::string& site, v1::Query, Answered)>;
using Pages = std::vector<v1::Answer>;

int row_count(const Pages& pages);

// Asks for page after page until there is none left, or `enough` rows have come.
void fetch_pages(const Ask& ask, const std::string& site, const v1::Query& query, int enough,
                 std::function<void(Expected<Pages>)> done, Pages so_far = {});

}  // namespace panelfleet::client
