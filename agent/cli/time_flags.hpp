#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "cli/subcommands.hpp"
#include "core/expected.hpp"
#include "core/time.hpp"
#include "report/period.hpp"

// Times as people type them: `2027-01-04`, `2027-01-04 08:00[:SS]` in this machine's zone, or
// RFC 3339.
namespace panelfleet::cli {

WallTime current_time();

struct PeriodFlags {
  std::string name;
  std::string since;
  std::string from;
  std::string to;

  bool empty() const { return name.empty() && since.empty() && from.empty() && to.empty(); }
};

struct PeriodBounds {
  std::optional<WallTime> from;
  std::optional<WallTime> to;
};

void add_period_flags(CLI::App& command, PeriodFlags& flags);
Expected<PeriodBounds> to_period(const PeriodFlags& flags);
// For a report that needs a start. With no flag it is the default period.
Expected<report::LocalPeriod> to_local_period(const PeriodFlags& flags);

// Also reads `2h` as that long from now, and `18:00` as the next time that the clock shows it.
Expected<WallTime> parse_future_time(std::string_view text);

}  // namespace panelfleet::cli
