#include "control/wanted_history.hpp"

#include <algorithm>
#include <utility>

namespace panelfleet::control {
namespace {

using schedule::ScheduledChange;
using v1::WantedChange;

// More than this is the work of a wrong clock, not of an outage, so it is marked as not known.
constexpr size_t max_switches_filled_in = 200;
constexpr Duration longest_outage = std::chrono::days(400);

WantedChange::Power as_wanted(schedule::Power power) {
  return power == v1::PanelState::ON ? WantedChange::ON : WantedChange::OFF;
}

WantedChange::Power present_power(const Progress& progress,
                                  const schedule::ActiveSchedule* governing,
                                  const schedule::Wanted& wanted) {
  if (wanted.power) return as_wanted(wanted.power->power);
  if (progress.maintenance || governing == nullptr) return WantedChange::NONE;

  // A lone switch is made good for an hour, but counts until the next. One from before the
  // schedule took over was never asked of this panel, unless it is what was wanted anyway.
  const auto last = progress.last_wanted ? progress.last_wanted->power() : WantedChange::NONE;
  const std::vector<ScheduledChange>& recent = governing->position().recent;
  if (recent.empty()) return progress.recorded >= progress.since ? last : WantedChange::NONE;
  const WantedChange::Power lone = as_wanted(recent.back().power);
  return recent.back().at >= progress.since || lone == last ? lone : WantedChange::NONE;
}

std::vector<ScheduledChange> switches_since(const schedule::ActiveSchedule& schedule, WallTime from,
                                            WallTime now) {
  const std::vector<ScheduledChange>& recent = schedule.position().recent;
  const auto first = std::ranges::lower_bound(recent, from, {}, &ScheduledChange::at);
  if (first != recent.begin()) return {first, recent.end()};
  return schedule.calendar()->switches(from, std::min(now + 1ms, from + longest_outage));
}

// What the schedule has wanted since the history last heard, repeats included.
std::vector<WantedChange> replay(const Progress& progress, const schedule::ActiveSchedule& schedule,
                                 WantedChange::Power present, WallTime now) {
  const WallTime heard =
      std::max(to_wall_time(progress.last_wanted->at()) + 1ms, progress.recorded);
  const auto switches = switches_since(schedule, std::max(heard, progress.since), now);
  std::vector<WantedChange> changes;
  // The schedule has taken over, or has got the panel back from a hold or from maintenance.
  if (progress.since >= heard && switches.empty()) {
    changes.push_back(wanted_change(progress.since, present));
  } else if (progress.since >= heard && switches.front().at > progress.since) {
    const auto edge = schedule.calendar()->position(progress.since).edge;
    if (edge) changes.push_back(wanted_change(progress.since, as_wanted(edge->power)));
  }
  if (switches.size() > max_switches_filled_in) {
    changes.push_back(wanted_change(switches.front().at, WantedChange::POWER_UNSPECIFIED));
    return changes;
  }
  for (const ScheduledChange& each : switches) {
    changes.push_back(wanted_change(each.at, as_wanted(each.power)));
  }
  return changes;
}

}  // namespace

WantedChange wanted_change(WallTime at, WantedChange::Power power) {
  WantedChange change;
  *change.mutable_at() = to_timestamp(at);
  change.set_power(power);
  return change;
}

std::vector<WantedChange> wanted_changes(const Progress& progress,
                                         const schedule::ActiveSchedule* governing,
                                         const schedule::Wanted& wanted, WallTime now) {
  const WantedChange::Power present = present_power(progress, governing, wanted);
  const std::optional<WantedChange>& last = progress.last_wanted;
  if (!last || to_wall_time(last->at()) > now) return {wanted_change(now, present)};

  std::vector<WantedChange> changes;
  // A hold or maintenance that still stands has stood since an agent last ran.
  const bool overridden = progress.hold || progress.maintenance || progress.since > now;
  if (!overridden && governing != nullptr && governing->calendar()) {
    changes = replay(progress, *governing, present, now);
  } else if (!overridden && progress.since > to_wall_time(last->at())) {
    changes = {wanted_change(progress.since, present)};
  }
  changes.push_back(wanted_change(now, present));

  WantedChange::Power before = last->power();
  std::vector<WantedChange> real;
  for (WantedChange& change : changes) {
    if (std::exchange(before, change.power()) != change.power()) real.push_back(std::move(change));
  }
  return real;
}

}  // namespace panelfleet::control
