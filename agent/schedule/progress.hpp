#pragma once

#include <optional>
#include <string>

#include "panelfleet/v1/progress.pb.h"
#include "schedule/week.hpp"

// v1::ScheduleProgress in plain types, and the rules that move it on. The message's comments
// explain the fields.
namespace panelfleet::schedule {

// Stands for "now" while the clock is not trusted. It becomes the first time that is.
inline constexpr WallTime undated{std::chrono::sys_days(std::chrono::year(9999) / 1 / 1)};

struct Hold {
  Power power = v1::PanelState::OFF;
  WallTime given_at;
  std::optional<WallTime> until;

  bool operator==(const Hold&) const = default;
};

struct Mirrored {
  std::string schedule;
  TimerBank timers;
  int utc_offset = 0;

  bool operator==(const Mirrored&) const = default;
};

struct Progress {
  struct Made {
    WallTime at;
    Power power;

    bool operator==(const Made&) const = default;
  };

  std::string schedule;
  WallTime stored_at;
  WallTime since;
  std::optional<Made> made;
  WallTime recorded;
  std::optional<WallTime> settings_applied;
  std::optional<Hold> hold;
  std::optional<Mirrored> mirror;

  bool operator==(const Progress&) const = default;

  // Puts the panel under this version of this schedule, or under none if the name is empty.
  void follow(const std::string& name, WallTime version, WallTime now);
  // Forgets what lies in the future because the clock was set back.
  void allow_for_clock(const CalendarPosition& standing, WallTime now);
  void end_hold_if_over(const CalendarPosition& standing, WallTime now);

  // The latest switch, if it still counts, whether it has been made or not.
  const ScheduledChange* due(const CalendarPosition& standing, WallTime now) const;
  bool has_made(const ScheduledChange& change) const;

 private:
  void begin_afresh(WallTime from);
};

// For how long a lone switch is made good.
inline constexpr Duration lone_grace = 1h;

v1::ScheduleProgress to_message(const std::string& panel, const Progress& progress);
Progress from_message(const v1::ScheduleProgress& message);

}  // namespace panelfleet::schedule
