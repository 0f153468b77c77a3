#include "control/progress.hpp"

#include <algorithm>

namespace panelfleet::control {
namespace {

// A clock that is set back by less than this is waited for, so that no panel flickers.
constexpr Duration small_step_back = 5min;

}  // namespace

void Progress::take_over(WallTime from) {
  since = std::max(since, from);
  recorded = {};
  made.reset();
}

void Progress::forget_settings_done() {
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
  since = now;
  take_over(now);
  forget_settings_done();
}

void Progress::catch_up(const schedule::ActiveSchedule* governing, WallTime now) {
  allow_for_clock(governing, now);
  if (const auto end = hold ? end_of(*hold, governing) : std::nullopt; end && *end <= now) {
    take_over(std::max(*end, hold->given_at));
    hold.reset();
  }
  if (maintenance && schedule::end_of(*maintenance) <= now) {
    end_maintenance(schedule::end_of(*maintenance));
  }
  if (silence && schedule::end_of(*silence) <= now) silence.reset();
  std::erase_if(setting_holds, [&](const auto& entry) {
    const bool over = entry.second.end() <= now;
    // A window is not enforced, so its value returns only if the command gave an end.
    if (over && entry.second.until) settings_done.erase(entry.first);
    return over;
  });
}

bool Progress::release(WallTime now) {
  const bool any = hold || maintenance || silence || !setting_holds.empty();
  if (hold) take_over(now);
  if (maintenance) end_maintenance(now);
  for (const auto& [name, setting_hold] : setting_holds) settings_done.erase(name);
  hold.reset();
  silence.reset();
  setting_holds.clear();
  return any;
}

void Progress::end_maintenance(WallTime at) {
  maintenance.reset();
  take_over(at);
  forget_settings_done();
}

void Progress::allow_for_clock(const schedule::ActiveSchedule* governing, WallTime now) {
  const WallTime future = now + small_step_back;
  if (hold && hold->given_at > future) hold->given_at = now;
  if (since > future) since = now;
  for (auto& [name, each] : setting_holds)
    each.given_at = each.given_at > future ? now : each.given_at;
  for (auto& [name, done] : settings_done) done = done > future ? WallTime() : done;
  if (std::max({made ? made->at : now, recorded, settings_applied.value_or(now)}) <= future) return;

  const std::optional<Made> was_made = made;
  since = now;
  take_over(now);
  forget_settings_done();
  if (governing == nullptr || !was_made) return;
  if (const auto& edge = governing->position().edge; edge && edge->power == was_made->power) {
    made = Made{.at = edge->at, .power = edge->power};
  }
}

bool Progress::has_made(const schedule::WantedPower& wanted) const {
  return wanted.source == schedule::WantedPower::Source::hold ||
         (made && made->at >= wanted.since && made->power == wanted.power);
}

}  // namespace panelfleet::control
