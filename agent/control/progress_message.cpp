// Progress to and from the message in which it is stored.

#include "control/progress.hpp"

namespace panelfleet::control {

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
  for (const auto& [name, each] : progress.setting_holds) {
    v1::ScheduleProgress::SettingHold& hold = (*message.mutable_setting_holds())[name];
    *hold.mutable_value() = each.value;
    *hold.mutable_given_at() = to_timestamp(each.given_at);
    if (each.until) *hold.mutable_until() = to_timestamp(*each.until);
  }
  for (const auto& [name, each] : progress.restores) {
    v1::ScheduleProgress::Restore& restore = (*message.mutable_restores())[name];
    *restore.mutable_value() = each.value;
    restore.set_cause(each.cause);
  }
  if (progress.maintenance) *message.mutable_maintenance() = *progress.maintenance;
  if (progress.silence) *message.mutable_silence() = *progress.silence;
  // A panel that no rule concerns needs no record: the store ignores a change that is none.
  const auto& last = progress.last_wanted;
  if (last && (last->power() != v1::WantedChange::NONE || !progress.schedule.empty())) {
    *message.mutable_wanted() = *last;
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
  Progress progress;
  progress.schedule = message.schedule();
  progress.stored_at = to_wall_time(message.stored_at());
  progress.since = to_wall_time(message.since());
  progress.recorded = to_wall_time(message.recorded());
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
  for (const auto& [name, hold] : message.setting_holds()) {
    schedule::SettingHold& each = progress.setting_holds[name];
    each = {.value = hold.value(), .given_at = to_wall_time(hold.given_at())};
    if (hold.has_until()) each.until = to_wall_time(hold.until());
  }
  for (const auto& [name, restore] : message.restores()) {
    progress.restores[name] = {.value = restore.value(), .cause = restore.cause()};
  }
  if (message.has_maintenance()) progress.maintenance = message.maintenance();
  if (message.has_silence()) progress.silence = message.silence();
  if (message.has_wanted()) progress.last_wanted = message.wanted();
  if (message.has_mirror()) {
    progress.mirror = {.schedule = message.mirror().schedule(),
                       .timers = schedule::timers_in(message.mirror().timers()),
                       .utc_offset = message.mirror().utc_offset()};
  }
  return progress;
}

}  // namespace panelfleet::control
