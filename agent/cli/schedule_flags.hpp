#pragma once

#include <cctz/civil_time.h>

#include <optional>

#include "cli/rule_flags.hpp"

namespace panelfleet::cli {

// A schedule as the command line gives it: in a file, or as flags if it has one window.
struct ScheduleFlags {
  RuleFlags rule;
  std::string on_at;
  std::string off_at;
  std::vector<std::string> closed;
  std::string stagger;
  bool enforce = false;
  bool mirror = false;

  // Calendar files, which add to either.
  std::vector<std::string> holidays;
};

void add_schedule_flags(CLI::App& command, ScheduleFlags& flags);

// Checked, and in canonical form. It has the holidays from today on, or from `earlier` if that is
// before today, and says on standard error what it made of each calendar.
Expected<v1::Schedule> read_schedule(const ScheduleFlags& flags,
                                     std::optional<cctz::civil_day> earlier = std::nullopt);

}  // namespace panelfleet::cli
