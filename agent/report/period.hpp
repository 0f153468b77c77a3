#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/expected.hpp"
#include "core/time.hpp"

// The period of a report, in the calendar of its reader. An empty `zone` is this machine's.
namespace panelfleet::report {

struct LocalPeriod {
  // One bar of a chart.
  struct Part {
    std::string name;
    WallTime from;
  };

  WallTime from;
  // Never past now.
  WallTime to;
  // `March 2027`, or `1 March 2027 to 7 March 2027`.
  std::string title;
  // The same for a file's name: `2027-03`, or `2027-03-01-to-2027-03-07`.
  std::string slug;
  // Its hours, days or months, whichever suits its length.
  std::vector<Part> parts;
};

inline constexpr std::string_view default_period = "last-30-days";

// Reads `today`, `yesterday`, `this-` or `last-` with `week`, `month` or `year`, `last-7-days`,
// `2027`, `2027-03`, `2027-03-04` and `2027-03-01..2027-03-07`. Weeks begin on Monday, and the last
// days include today.
Expected<LocalPeriod> named_period(std::string_view name, std::string_view zone, WallTime now);

Expected<LocalPeriod> period_between(WallTime from, WallTime to, std::string_view zone,
                                     WallTime now);

}  // namespace panelfleet::report
