#pragma once

#include <span>

#include "probe/probe.hpp"

namespace panelfleet::probe {

// Puts stand-ins for the lines' addresses, and for the serial numbers and network addresses in
// replies, whose frames stay valid. Bytes that were not understood might hold any of these, so they
// are withheld.
void anonymize(std::span<LineReport> reports);

}  // namespace panelfleet::probe
