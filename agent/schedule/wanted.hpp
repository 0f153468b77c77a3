#pragma once

#include <map>
#include <optional>
#include <string>

#include "schedule/rulebook.hpp"

// What a panel should be, and who says so. It has no I/O and reads no clock.
namespace panelfleet::schedule {

// For how long a lone switch is made good.
inline constexpr Duration lone_switch_grace = 1h;
inline constexpr Duration default_setting_hold = 1h;

// A power command that outranks the schedule.
struct Hold {
  Power power = v1::PanelState::OFF;
  WallTime given_at;
  // Without it, the first switch after `given_at` ends the hold.
  std::optional<WallTime> until;
};

// A command's value that outranks policies and windows.
struct SettingHold {
  Value value;
  WallTime given_at;
  std::optional<WallTime> until;

  WallTime end() const { return until.value_or(given_at + default_setting_hold); }
};

// What people have said of one panel, over the heads of its rules.
struct Overrides {
  std::optional<Hold> hold;
  std::map<std::string, SettingHold> setting_holds;
  std::optional<v1::PanelState::Maintenance> maintenance;
};

// What else `wanted` must know of the panel.
struct Circumstances {
  // Lone switches before this are not made good.
  WallTime governed_since;
  // The panel's own name for `light_level`.
  std::string light_setting;
  // ON, OFF or unknown. Maintenance leaves it so.
  Power power = v1::PanelState::POWER_UNSPECIFIED;
};

struct WantedPower {
  enum class Source { window, lone_switch, hold };

  Power power;
  Source source;
  WallTime since;
  // A change at the panel is undone.
  bool enforced = false;
};

// The cause of what a schedule sets, as in events.
inline std::string schedule_cause(const std::string& name) { return "schedule:" + name; }

struct WantedValue {
  enum class Source { hold, timed_policy, window, policy };
  enum class Upkeep {
    // It was a command's to set.
    none,
    // It is set once, and again if the panel forgets it.
    once,
    repair,
    report,
  };

  Value value;
  Source source;
  // Of the policy or schedule.
  std::string name;
  Upkeep upkeep;
  WallTime since;

  // As in events: `hold`, `policy:<name>` or `schedule:<name>`.
  std::string cause() const;
};

struct Wanted {
  std::optional<WantedPower> power;
  std::map<std::string, WantedValue> settings;
  // It should be dark, or a lone switch has left it so until the next.
  bool dark = false;
  // The next change of power that will really be made.
  std::optional<v1::PanelState::Switch> next_switch;
  // When a hold, maintenance or a lone switch runs out. The calendars' own changes come on top.
  WallTime valid_until = WallTime::max();
};

// The calendars of `rules` must be current.
Wanted wanted(const AssignedRules& rules, const Overrides& overrides, const Circumstances& panel,
              WallTime now);

// When the schedule gets the panel back, or got it. Absent if that is not in sight.
std::optional<WallTime> end_of(const Hold& hold, const ActiveSchedule* schedule);

// Of maintenance or a silence. The greatest time stands for never.
template <class Message>
WallTime end_of(const Message& message) {
  return message.has_until() ? to_wall_time(message.until()) : WallTime::max();
}

}  // namespace panelfleet::schedule
