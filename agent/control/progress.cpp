#include "control/progress.hpp"

#include <algorithm>

namespace panelfleet::control {
namespace {

// A clock that is set back by less than this is waited for, so that no panel flickers.
constexpr Duration small_step_back = 5min;

}  // namespace

void Progress::begin_afresh(WallTime from) {
  since = from;
  recorded = {};
  made.reset();
  settings_applied.reset();
  settings_done.clear();
}

void Progress::follow(const schedule::ActiveSchedule* governing, WallTime now) {
  const std::string name = governing != nullptr ? governing->schedule().name() : "";
  const WallTime version = governing != nullptr ? governing->stored_at() : WallTime();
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

void Progress::catch_up(const schedule::ActiveSchedule* governing, WallTime now) {
  allow_for_clock(governing, now);
  const std::optional<WallTime> end = hold ? end_of(*hold, governing) : std::nullopt;
  if (!end || *end > now) return;
  // What a command set stays until the schedule wants something new.
  auto done = std::move(settings_done);
  begin_afresh(std::max({*end, hold->given_at, since}));
  settings_done = std::move(done);
  hold.reset();
}

void Progress::allow_for_clock(const schedule::ActiveSchedule* governing, WallTime now) {
  const WallTime future = now + small_step_back;
  if (hold && hold->given_at > future) hold->given_at = now;
  if (since > future) since = now;
  std::erase_if(settings_done, [&](const auto& done) { return done.second > future; });
  if (std::max({made ? made->at : now, recorded, settings_applied.value_or(now)}) <= future) return;

  const std::optional<Made> was_made = made;
  begin_afresh(now);
  if (governing == nullptr || !was_made) return;
  if (const auto& edge = governing->position().edge; edge && edge->power == was_made->power) {
    made = Made{.at = edge->at, .power = edge->power};
  }
}

bool Progress::has_made(const schedule::WantedPower& wanted) const {
  return wanted.source == schedule::WantedPower::Source::hold ||
         (made && made->at >= wanted.since && made->power == wanted.power);
}

v1::ScheduleProgress to_message(const std::string& panel, const Progress& progress) {
  v1::ScheduleProgress message;
  message.set_panel(panel);
  message.set_schedule(progress.schedule);
  *message.mutable_stored_at() = to_timestamp(progress.stored_at);
  *message.mutable_since() = to_timestamp(progress.since);
  *message.mutable_recorded() = to_timestamp(progress.recorded);
  if (progress.made) {
    *message.mutable_made() =
        schedule::to_switch({.at = progress.made->at, .power = progress.made->power});
  }
  if (progress.settings_applied) {
    *message.mutable_settings_applied() = to_timestamp(*progress.settings_applied);
  }
  for (const auto& [name, at] : progress.settings_done) {
    (*message.mutable_settings_done())[name] = to_timestamp(at);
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
    *mirror.mutable_timers() = schedule::differences({}, progress.mirror->timers);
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
  for (const auto& [name, at] : message.settings_done()) {
    progress.settings_done[name] = to_wall_time(at);
  }
  if (message.has_hold()) {
    const v1::ScheduleProgress::Hold& hold = message.hold();
    progress.hold = {.power = hold.power(), .given_at = to_wall_time(hold.given_at())};
    if (hold.has_until()) progress.hold->until = to_wall_time(hold.until());
  }
  if (message.has_mirror()) {
    progress.mirror = {.schedule = message.mirror().schedule(),
                       .timers = schedule::timers_in(message.mirror().timers()),
                       .utc_offset = message.mirror().utc_offset()};
  }
  return progress;
}

}  // namespace panelfleet::control
