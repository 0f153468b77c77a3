#pragma once

#include <string>

#include "console/fleet.hpp"

namespace panelfleet::console {

// The fleet in Prometheus's text format. What is unknown or stale has no sample.
std::string metrics(const Fleet& fleet);

}  // namespace panelfleet::console
