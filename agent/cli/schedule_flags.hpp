#pragma once

#include <string>
#include <vector>

#include "cli/subcommands.hpp"
#include "core/expected.hpp"
#include "panelfleet/v1/schedule.pb.h"

namespace panelfleet::cli {

// A schedule as the command line gives it: in a file, or as flags if it has one window.
struct ScheduleFlags {
  std::string file;

  std::string name;
  std::vector<std::string> panels;
  std::vector<std::string> tags;
  bool all = false;
  std::string on_at;
  std::string off_at;
  std::vector<std::string> weekdays;
  std::vector<std::string> closed;
  std::vector<std::string> settings;
  std::string timezone;
  int priority = 0;
  std::string stagger;
  bool enforce = false;
  bool mirror = false;
};

void add_schedule_flags(CLI::App& command, ScheduleFlags& flags);

// Checked, and in canonical form.
Expected<v1::Schedule> read_schedule(const ScheduleFlags& flags);

}  // namespace panelfleet::cli
