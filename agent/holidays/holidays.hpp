#pragma once

#include <cctz/civil_time.h>

#include <string>
#include <string_view>
#include <vector>

#include "core/expected.hpp"
#include "panelfleet/v1/schedule.pb.h"

// Closed days from a calendar (.ics) file.
namespace panelfleet::holidays {

inline constexpr size_t max_calendar_bytes = size_t{1024} * 1024;
inline constexpr size_t max_calendar_events = 5000;
// A repeat that is not the same date every year is worked out this far ahead.
inline constexpr int repeat_horizon_years = 3;

struct Holidays {
  // Closed days with their names, by date. No two share a day.
  std::vector<v1::Schedule::Exception> exceptions;
  // For people: what was skipped and why, and how far repeats reach.
  std::vector<std::string> notes;
};

// The file's all-day events that are not over by `today`. Fails if it is no whole calendar, passes
// a limit, or has no such event. A hostile file can take a few seconds, so keep it off the loop.
Expected<Holidays> read_holidays(std::string_view bytes, cctz::civil_day today);

// Adds the holidays on the days for which `schedule` has no exception yet, so a second call changes
// nothing. Gives lines for people on what was added and left out. If the schedule would have too
// many exceptions, it fails and leaves it as it was.
Expected<std::vector<std::string>> add_holidays(v1::Schedule& schedule, const Holidays& holidays);

}  // namespace panelfleet::holidays
