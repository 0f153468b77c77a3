#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "schedule/calendar.hpp"

// A schedule's coming week, as a BenQ's seven timers.
namespace panelfleet::schedule {

inline constexpr size_t timer_count = 7;

// One enabled timer. Its times are whole minutes.
struct PanelTimer {
  Days days;
  std::optional<TimeOfDay> on;
  std::optional<TimeOfDay> off;
  std::string source;

  bool operator==(const PanelTimer&) const = default;
};

// What a panel holds, from `timer_1` on.
using TimerBank = std::array<std::optional<PanelTimer>, timer_count>;

struct Week {
  std::vector<PanelTimer> timers;  // No more than `timer_count`.
  // In words, whatever of the schedule the timers cannot do.
  std::vector<std::string> misfits;
};

// Switches away from `power` are left out before `until`.
struct Exemption {
  Power power = v1::PanelState::OFF;
  WallTime until;

  auto operator<=>(const Exemption&) const = default;
};

// Timers know weekdays but no dates, so each weekday stands for its next occurrence. That keeps
// them true to exceptions and holds, as long as they are brought up to date once a week.
Week week_ahead(const Calendar& calendar, WallTime now, Exemption held = {});

// Places `wanted` so that as few of the present timers as possible change.
TimerBank arrange(const TimerBank& present, std::vector<PanelTimer> wanted);

// Whether a timer switches to `power` within `slack` of `local`.
bool fires(const TimerBank& bank, Power power, cctz::civil_second local, TimeOfDay slack);

// To and from the settings `timer_1` to `timer_7`.
std::string timer_name(size_t index);
Value timer_value(const std::optional<PanelTimer>& timer);
std::optional<PanelTimer> timer_in(const Value& value);
TimerBank timers_in(const Values& values);
// The settings that turn one bank into the other.
Values differences(const TimerBank& present, const TimerBank& wanted);

}  // namespace panelfleet::schedule
