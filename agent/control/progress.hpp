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
};

struct Progress : schedule::Overrides {
  struct Made {
    WallTime at;
    schedule::Power power;
  };

  struct Restore {
    Value value;
    std::string cause;
  };

  std::string schedule;
  WallTime stored_at;
  WallTime since;
  std::optional<Made> made;
  WallTime recorded;
  std::optional<WallTime> settings_applied;
  std::map<std::string, WallTime> settings_done;
  std::map<std::string, Restore> restores;
  std::optional<v1::PanelState::Silence> silence;
  std::optional<Mirrored> mirror;
  std::optional<v1::WantedChange> last_wanted;

  // Puts the panel under this version of this schedule, or under none if it is null.
  void follow(const schedule::ActiveSchedule* governing, WallTime now);

  // Ends the overrides that are over, and forgets what lies in the future because the clock was set
  // back.
  void catch_up(const schedule::ActiveSchedule* governing, WallTime now);

  // Ends every override now. Returns whether there was any.
  bool release(WallTime now);

  bool has_made(const schedule::WantedPower& wanted) const;

 private:
  void allow_for_clock(const schedule::ActiveSchedule* governing, WallTime now);
  void end_maintenance(WallTime at);
  // The schedule owes the panel its power again, and answers for no switch before `from`.
  void take_over(WallTime from);
  void forget_settings_done();
};

v1::ScheduleProgress to_message(const std::string& panel, const Progress& progress);
Progress from_message(const v1::ScheduleProgress& message);

}  // namespace panelfleet::control
