#pragma once

#include <map>
#include <optional>
#include <string>

#include "panelfleet/v1/progress.pb.h"
#include "schedule/wanted.hpp"

// v1::ScheduleProgress in plain types, and the rules that move it on. The message's comments
// explain the fields.
namespace panelfleet::control {

// Stands for "now" while the clock is not trusted. It becomes the first time that is.
inline constexpr WallTime undated{std::chrono::sys_days(std::chrono::year(9999) / 1 / 1)};

struct Mirrored {
  std::string schedule;
  schedule::TimerBank timers;
  int utc_offset = 0;

  bool operator==(const Mirrored&) const = default;
};

struct Progress {
  struct Made {
    WallTime at;
    schedule::Power power;

    bool operator==(const Made&) const = default;
  };

  std::string schedule;
  WallTime stored_at;
  WallTime since;
  std::optional<Made> made;
  WallTime recorded;
  std::optional<WallTime> settings_applied;
  std::map<std::string, WallTime> settings_done;
  std::optional<schedule::Hold> hold;
  std::optional<Mirrored> mirror;

  bool operator==(const Progress&) const = default;

  // Puts the panel under this version of this schedule, or under none if it is null.
  void follow(const schedule::ActiveSchedule* governing, WallTime now);

  // Ends a hold that is over, and forgets what lies in the future because the clock was set back.
  void catch_up(const schedule::ActiveSchedule* governing, WallTime now);

  bool has_made(const schedule::WantedPower& wanted) const;

 private:
  void allow_for_clock(const schedule::ActiveSchedule* governing, WallTime now);
  void begin_afresh(WallTime from);
};

v1::ScheduleProgress to_message(const std::string& panel, const Progress& progress);
Progress from_message(const v1::ScheduleProgress& message);

}  // namespace panelfleet::control
