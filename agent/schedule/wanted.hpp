#pragma once

#include <map>
#include <optional>
#include <string>

#include "schedule/active_schedule.hpp"

// What a panel should be, and who says so. It has no I/O and reads no clock.
namespace panelfleet::schedule {

// For how long a lone switch is made good.
inline constexpr Duration lone_switch_grace = 1h;

// A power command that outranks the schedule.
struct Hold {
  Power power = v1::PanelState::OFF;
  WallTime given_at;
  // Without it, the first switch after `given_at` ends the hold.
  std::optional<WallTime> until;

  bool operator==(const Hold&) const = default;
};

// All that has a say about one panel.
struct Rules {
  // Null if none governs it. It must be current.
  const ActiveSchedule* schedule = nullptr;
  // Lone switches before this are not made good.
  WallTime governed_since;
  std::optional<Hold> hold;
};

struct WantedPower {
  enum class Source { window, lone_switch, hold };

  Power power;
  Source source;
  WallTime since;
  // A change at the panel is undone.
  bool enforced = false;
};

struct Wanted {
  std::optional<WantedPower> power;
  std::map<std::string, TimedValue> settings;
  // It should be dark, or a lone switch has left it so until the next.
  bool dark = false;
  // The next change of power that will really be made.
  std::optional<v1::PanelState::Switch> next_switch;
  // When a hold or a lone switch runs out. The schedule's own changes come on top.
  std::optional<WallTime> until;
};

Wanted wanted(const Rules& rules, WallTime now);

// When the schedule gets the panel back, or got it. Absent if that is not in sight.
std::optional<WallTime> end_of(const Hold& hold, const ActiveSchedule* schedule);

}  // namespace panelfleet::schedule
