#pragma once

#include <optional>
#include <string>
#include <vector>

#include "storage/database.hpp"
#include "storage/write_batch.hpp"

// The table of events, which is also the outbox.
namespace panelfleet::storage {

// Numbers the events and stores them, after one that tells of any that were lost.
void write_events(Database& database, const WriteBatch& batch);

struct EventFilter {
  // Absent means every panel, and the site itself.
  std::optional<std::vector<std::string>> panels;
  std::vector<std::string> names;
  // Only its `user`, `kinds` and `cause` count.
  v1::Query::Events contents;
  uint64_t after_seq = 0;
  uint64_t before_seq = 0;
  std::optional<Interval> period;
  bool newest_first = false;
  size_t limit = 0;
};

struct EventPage {
  std::vector<v1::Event> events;
  bool more = false;
};

// Very large events make a page shorter than its limit.
EventPage read_events(Database& database, const EventFilter& filter, const std::string& epoch);

// Removes a few events from before `kept`, and says if there were any. They go from the front
// only, so that what is left has no holes.
bool prune_events(Database& database, Interval kept);

}  // namespace panelfleet::storage
