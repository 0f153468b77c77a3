#pragma once

#include <string>

#include "core/time.hpp"

// What the operating system knows about the time.
namespace panelfleet::schedule {

// Whether the kernel reports the clock as synchronised, or the machine has been up for `patience`.
bool clock_has_settled(Duration patience);

// The IANA name of the machine's zone, or nothing if it has none.
std::string machine_zone_name();

}  // namespace panelfleet::schedule
