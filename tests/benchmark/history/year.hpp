#pragma once

#include <filesystem>
#include <string>

#include "core/time.hpp"

namespace panelfleet::benchmark {

// `p0001` for 0.
std::string panel_id(int index);

// Fills a new database with a fleet's history up to `end`, through the agent's own code for writing
// and upkeep. Returns the number of events.
uint64_t write_history(const std::filesystem::path& file, int panels, int days, WallTime end);

}  // namespace panelfleet::benchmark
