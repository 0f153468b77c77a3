#pragma once

#include <cctz/civil_time.h>

#include <string>
#include <vector>

#include "core/value.hpp"

// A BenQ's clock, which is five settings that are written one at a time.
namespace panelfleet::schedule {

std::vector<std::string> clock_settings();

struct ClockWrite {
  std::string setting;
  int value;

  bool operator==(const ClockWrite&) const = default;
};

// The writes, in order, that bring a clock that read `reading` to `now`. None if it is within a
// minute, since its seconds can be neither read nor set.
std::vector<ClockWrite> clock_corrections(const Values& reading, cctz::civil_minute now);

}  // namespace panelfleet::schedule
