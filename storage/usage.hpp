#pragma once

#include <string>
#include <vector>

#include "storage/database.hpp"
#include "storage/write_batch.hpp"

// The tables that usage is worked out from: runs, panels, changes and switches.
namespace panelfleet::storage {

void write_runs(Database& database, const std::vector<Interval>& runs);
// Notes what the event means for usage, if anything.
void write_usage(Database& database, int64_t seq, const EventRow& event);

std::vector<Interval> read_runs(Database& database);
// `live` holds this agent's runs, which reach further than what is stored.
Coverage read_coverage(Database& database, const std::vector<Interval>& live);

// The ids in the history that come after `after`, in order.
std::vector<std::string> read_panel_ids(Database& database, const std::string& after);

// One row for each of `panels`, which are in order and in the history. They are added to `parts`.
std::vector<v1::Usage> read_usage(Database& database, const std::vector<std::string>& panels,
                                  const Coverage& coverage, Interval period, WallTime now,
                                  PeriodParts& parts);

// Folds the changes up to `last_seq` into the state that each panel's history begins with.
void prune_usage(Database& database, int64_t last_seq, WallTime cutoff);
// Removes the runs before `cutoff` that usage no longer needs, and says if there were any.
bool prune_runs(Database& database, WallTime cutoff);
// Removes a few switches from before `cutoff`, and says if there were any.
bool prune_switches(Database& database, WallTime cutoff);

}  // namespace panelfleet::storage
