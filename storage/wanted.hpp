#pragma once

#include <string_view>
#include <vector>

#include "storage/database.hpp"
#include "storage/write_batch.hpp"

// The table of what was wanted of each panel, and since when.
namespace panelfleet::storage {

// Leaves out a step that changes nothing.
void write_wanted(Database& database, const WriteBatch& batch);

// The step that held as `period` began, and those within it, in order.
std::vector<WantedStep> read_wanted(Database& database, std::string_view panel, Interval period);

// Removes a few steps that had ended by `cutoff`, and says if there were any.
bool prune_wanted(Database& database, WallTime cutoff);

}  // namespace panelfleet::storage
