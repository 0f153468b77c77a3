#pragma once

#include "config/config.hpp"
#include "core/expected.hpp"
#include "core/time.hpp"

namespace panelfleet::up {

// Gives the simulated fleet a schedule to look at, but only as its database is created, so that
// what the user does to the schedule lasts.
Expected<> store_example_schedule(const config::Config& site, WallTime now);

}  // namespace panelfleet::up
