#include "schedule/progress.hpp"

#include <algorithm>

namespace panelfleet::schedule {
namespace {

// A clock that is set back by less than this is waited for, so that no panel flickers.
constexpr Duration small_step_back = 5min;

}  // namespace

void Progress::begin_afresh(WallTime from) {
  since = from;
  recorded = {};
  made.reset();
  settings_applied.reset();
}

void Progress::follow(const std::string& name, WallTime version, WallTime now) {
  if (name == schedule && version == stored_at) return;
  if (hold && !hold->until) {
    // Such a hold was against one schedule. It outlasts an edit, until the edit's first switch.
    hold->given_at = now;
    if (name != schedule) hold.reset();
  }
  schedule = name;
  stored_at = version;
  begin_afresh(now);
}

void Progress::allow_for_clock(const CalendarPosition& standing, WallTime now) {
  const WallTime future = now + small_step_back;
  if (hold && hold->given_at > future) hold->given_at = now;
  if (since > future) since = now;
  if (std::max({made ? made->at : now, recorded, settings_applied.value_or(now)}) <= future) return;

  const bool same_power = made && standing.edge && made->power == standing.edge->power;
  begin_afresh(now);
  if (same_power) made = Made{.at = standing.edge->at, .power = standing.edge->power};
}

void Progress::end_hold_if_over(const CalendarPosition& standing, WallTime now) {
  if (!hold) return;
  std::optional<WallTime> end = hold->until;
  if (!end) {
    const auto next =
        std::ranges::upper_bound(standing.recent, hold->given_at, {}, &ScheduledChange::at);
    if (next != standing.recent.end()) end = next->at;
  }
  if (!end || *end > now) return;
  begin_afresh(std::max({*end, hold->given_at, since}));
  hold.reset();
}

const ScheduledChange* Progress::due(const CalendarPosition& standing, WallTime now) const {
  if (!standing.recent.empty()) {
    const ScheduledChange& latest = standing.recent.back();
    if (latest.kind == ScheduledChange::Kind::lone && latest.at >= since &&
        now < latest.at + lone_grace) {
      return &latest;
    }
  }
  return standing.edge ? &*standing.edge : nullptr;
}

bool Progress::has_made(const ScheduledChange& change) const {
  return made && made->at >= change.at && made->power == change.power;
}

v1::ScheduleProgress to_message(const std::string& panel, const Progress& progress) {
  v1::ScheduleProgress message;
  message.set_panel(panel);
  message.set_schedule(progress.schedule);
  *message.mutable_stored_at() = to_timestamp(progress.stored_at);
  *message.mutable_since() = to_timestamp(progress.since);
  *message.mutable_recorded() = to_timestamp(progress.recorded);
  if (progress.made) {
    *message.mutable_made() = to_switch({.at = progress.made->at, .power = progress.made->power});
  }
  if (progress.settings_applied) {
    *message.mutable_settings_applied() = to_timestamp(*progress.settings_applied);
  }
  if (progress.hold) {
    v1::ScheduleProgress::Hold& hold = *message.mutable_hold();
    hold.set_power(progress.hold->power);
    *hold.mutable_given_at() = to_timestamp(progress.hold->given_at);
    if (progress.hold->until) *hold.mutable_until() = to_timestamp(*progress.hold->until);
  }
  if (progress.mirror) {
    v1::ScheduleProgress::Mirror& mirror = *message.mutable_mirror();
    mirror.set_schedule(progress.mirror->schedule);
    mirror.set_utc_offset(progress.mirror->utc_offset);
    *mirror.mutable_timers() = differences({}, progress.mirror->timers);
  }
  return message;
}

Progress from_message(const v1::ScheduleProgress& message) {
  Progress progress{.schedule = message.schedule(),
                    .stored_at = to_wall_time(message.stored_at()),
                    .since = to_wall_time(message.since()),
                    .recorded = to_wall_time(message.recorded())};
  if (message.has_made()) {
    progress.made = {.at = to_wall_time(message.made().at()), .power = message.made().power()};
  }
  if (message.has_settings_applied()) {
    progress.settings_applied = to_wall_time(message.settings_applied());
  }
  if (message.has_hold()) {
    const v1::ScheduleProgress::Hold& hold = message.hold();
    progress.hold = {.power = hold.power(), .given_at = to_wall_time(hold.given_at())};
    if (hold.has_until()) progress.hold->until = to_wall_time(hold.until());
  }
  if (message.has_mirror()) {
    progress.mirror = {.schedule = message.mirror().schedule(),
                       .timers = timers_in(message.mirror().timers()),
                       .utc_offset = message.mirror().utc_offset()};
  }
  return progress;
}

}  // namespace panelfleet::schedule
