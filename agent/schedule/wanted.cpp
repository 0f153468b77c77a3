#include "schedule/wanted.hpp"

#include <algorithm>

namespace panelfleet::schedule {
namespace {

Wanted wanted_by(const ActiveSchedule& schedule, WallTime governed_since, WallTime now) {
  const CalendarPosition& position = schedule.position();
  Wanted wanted{.settings = position.settings};
  if (position.next) wanted.next_switch = to_switch(*position.next);
  if (position.edge) {
    wanted.power = {.power = position.edge->power,
                    .source = WantedPower::Source::window,
                    .since = position.edge->at,
                    .enforced = schedule.schedule().enforce()};
  }
  if (position.recent.empty() || position.recent.back().kind != ScheduledChange::Kind::lone) {
    return wanted;
  }

  const ScheduledChange& lone = position.recent.back();
  wanted.dark = lone.power == v1::PanelState::OFF && position.next &&
                position.next->power == v1::PanelState::ON;
  if (lone.at < governed_since || now >= lone.at + lone_switch_grace) return wanted;
  wanted.power = {.power = lone.power,
                  .source = WantedPower::Source::lone_switch,
                  .since = lone.at,
                  .enforced = wanted.power && wanted.power->enforced};
  wanted.until = lone.at + lone_switch_grace;
  for (const auto& [name, value] : lone.set) {
    TimedValue& setting = wanted.settings[name];
    if (setting.since <= lone.at) setting = {.value = value, .since = lone.at};
  }
  return wanted;
}

}  // namespace

Wanted wanted(const Rules& rules, WallTime now) {
  Wanted wanted;
  if (rules.schedule != nullptr) wanted = wanted_by(*rules.schedule, rules.governed_since, now);

  const std::optional<WallTime> end = rules.hold ? end_of(*rules.hold, rules.schedule) : now;
  if (end.value_or(WallTime::max()) > now) {
    const Power power = rules.hold->power;
    wanted.power = {.power = power,
                    .source = WantedPower::Source::hold,
                    .since = rules.hold->given_at,
                    .enforced = wanted.power && wanted.power->enforced};
    wanted.until = end;
    wanted.next_switch.reset();
    if (end && rules.schedule != nullptr) {
      wanted.next_switch = rules.schedule->switch_after({.power = power, .until = *end});
    }
  }
  if (wanted.power) wanted.dark = wanted.power->power == v1::PanelState::OFF;
  return wanted;
}

std::optional<WallTime> end_of(const Hold& hold, const ActiveSchedule* schedule) {
  if (hold.until || schedule == nullptr) return hold.until;
  const CalendarPosition& position = schedule->position();
  const auto past =
      std::ranges::upper_bound(position.recent, hold.given_at, {}, &ScheduledChange::at);
  if (past != position.recent.end()) return past->at;
  return position.next ? std::optional(position.next->at) : std::nullopt;
}

}  // namespace panelfleet::schedule
