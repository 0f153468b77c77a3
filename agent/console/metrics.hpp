#pragma once

#include <string>

#include "client/fleet_mirror.hpp"

namespace panelfleet::console {

// The fleet in Prometheus's text format. What is unknown or stale has no sample.
std::string metrics(const client::FleetMirror& fleet);

}  // namespace panelfleet::console
