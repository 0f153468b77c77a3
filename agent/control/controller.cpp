#include "control/controller.hpp"

#include <algorithm>
#include <ranges>
#include <set>

#include "core/log.hpp"
#include "core/target.hpp"
#include "schedule/governing.hpp"

namespace panelfleet::control {
namespace {

constexpr Duration smallest_jump = 1s;

WallTime origin_of(const Clock& clock) {
  return clock.wall() - std::chrono::floor<Duration>(clock.now().time_since_epoch());
}

}  // namespace

Controller::Controller(Clock& clock, Options options,
                       const std::vector<v1::ScheduleRecord>& schedules,
                       const std::vector<v1::ScheduleProgress>& progress)
    : clock_(clock),
      options_(std::move(options)),
      clock_trusted_(options_.clock_is_right()),
      origin_(origin_of(clock)),
      timer_(clock) {
  if (!clock_trusted_) log::info("schedules wait for the clock to be synchronised");
  for (const v1::ScheduleRecord& record : schedules) start(record);
  for (const v1::ScheduleProgress& each : progress) absent_[each.panel()] = from_message(each);
  tick();
}

void Controller::start(v1::ScheduleRecord record) {
  RunningSchedule& running = schedules_[record.schedule().name()];
  const Duration pause = schedule::stagger_of(record.schedule());
  // An edit keeps the queue, and so the pause after the last On.
  if (pause == 0s) {
    running.stagger.reset();
  } else {
    if (!running.stagger) running.stagger = std::make_shared<panel::Stagger>(clock_);
    running.stagger->set_pause(pause);
  }
  running.active = std::make_shared<schedule::ActiveSchedule>(std::move(record));
  if (clock_trusted_) running.active->refresh(clock_.wall());
  if (const auto& calendar = running.active->calendar(); !calendar) {
    log::error("schedule {} cannot run: {}", running.active->schedule().name(), calendar.error());
  }
}

v1::ScheduleRecord Controller::put(const v1::Schedule& schedule) {
  // The time also tells one version from the next.
  WallTime version = clock_.wall();
  if (const auto old = schedules_.find(schedule.name()); old != schedules_.end()) {
    version = std::max(version, old->second.active->stored_at() + 1ms);
  }
  v1::ScheduleRecord record;
  *record.mutable_schedule() = schedule;
  *record.mutable_stored_at() = to_timestamp(version);
  start(record);
  follow_again(schedule.name());
  set_timer();
  return record;
}

void Controller::erase(const std::string& name) {
  schedules_.erase(name);
  follow_again(name);
}

// For the panels that the schedule has governed, or may now.
void Controller::follow_again(const std::string& name) {
  const auto found = schedules_.find(name);
  for (PanelController& panel : panels_ | std::views::values) {
    if (panel.progress().schedule == name ||
        (found != schedules_.end() &&
         target_includes(found->second.active->schedule().target(), panel.row()))) {
      panel.follow(governing(panel.row()));
    }
  }
}

RunningSchedule Controller::governing(const v1::Panel& panel) const {
  RunningSchedule best;
  for (const RunningSchedule& each : schedules_ | std::views::values) {
    const v1::Schedule& candidate = each.active->schedule();
    if (best.active && !schedule::outranks(candidate, best.active->schedule())) continue;
    if (target_includes(candidate.target(), panel)) best = each;
  }
  return best;
}

bool Controller::would_govern(const v1::Schedule& schedule, const v1::Panel& panel) const {
  return target_includes(schedule.target(), panel) &&
         std::ranges::none_of(schedules_, [&](const auto& entry) {
           const v1::Schedule& rival = entry.second.active->schedule();
           return rival.name() != schedule.name() && schedule::outranks(rival, schedule) &&
                  target_includes(rival.target(), panel);
         });
}

void Controller::add_panel(panel::Panel& panel) {
  auto known = absent_.extract(panel.id());
  panels_
      .try_emplace(panel.id(), clock_, clock_trusted_, options_.journal, panel,
                   known ? std::move(known.mapped()) : Progress())
      .first->second.follow(governing(panel.info()));
}

void Controller::remove_panel(const std::string& id) {
  if (const auto gone = panels_.extract(id)) absent_[gone.key()] = gone.mapped().progress();
}

PanelController* Controller::find(const std::string& id) {
  const auto found = panels_.find(id);
  return found == panels_.end() ? nullptr : &found->second;
}

void Controller::tick() {
  const WallTime origin = origin_of(clock_);
  const Duration jump = origin - std::exchange(origin_, origin);
  bool jumped = std::chrono::abs(jump) >= smallest_jump;
  if (jumped && clock_trusted_ && !schedules_.empty()) {
    log::warning("the clock was set {} by {}; schedules follow it", jump > 0s ? "forward" : "back",
                 format_duration(std::chrono::round<std::chrono::seconds>(std::chrono::abs(jump))));
  }
  if (!clock_trusted_ && options_.clock_is_right()) {
    log::info("schedules have stopped waiting for the clock");
    clock_trusted_ = jumped = true;
  }
  if (clock_trusted_) catch_up(clock_.wall(), jumped);
  set_timer();
}

void Controller::catch_up(WallTime now, bool jumped) {
  std::set<const schedule::ActiveSchedule*> refreshed;
  for (const RunningSchedule& each : schedules_ | std::views::values) {
    if (each.active->is_current(now)) continue;
    each.active->refresh(now);
    refreshed.insert(each.active.get());
  }
  if (refreshed.empty() && !jumped) return;
  for (PanelController& panel : panels_ | std::views::values) {
    if (jumped) {
      panel.clock_jumped();
    } else if (refreshed.contains(panel.governing())) {
      panel.review();
    }
  }
}

void Controller::set_timer() {
  const WallTime now = clock_.wall();
  Duration wait = options_.clock_check_interval;
  for (const RunningSchedule& each : schedules_ | std::views::values) {
    if (clock_trusted_) wait = std::min(wait, each.active->position().valid_until - now);
  }
  timer_.after(std::max(wait, 0ms), [this] { tick(); });
}

}  // namespace panelfleet::control
