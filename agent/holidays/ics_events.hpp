#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/expected.hpp"
#include "schedule/date_range.hpp"

// The one place that uses libical.
namespace panelfleet::holidays {

struct NamedDays {
  std::string name;
  schedule::DateRange days;
};

struct IcsEvents {
  // They may overlap.
  std::vector<NamedDays> days;
  // The quoted names of the events that gave no days, by the cause.
  std::map<std::string, std::vector<std::string>> skipped;
  // A repeat goes on past the period.
  bool cut_at_horizon = false;
};

// The days of the all-day events that end no earlier than `period` begins. Repeats that are not
// `yearly` stop where it ends.
Expected<IcsEvents> read_ics_events(std::string_view bytes, const schedule::DateRange& period);

}  // namespace panelfleet::holidays
