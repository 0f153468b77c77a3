#pragma once

#include "cli/subcommands.hpp"

namespace panelfleet::cli {

// Adds `on-air` to the subcommand `report`.
void add_on_air_report(CLI::App& report);

}  // namespace panelfleet::cli
