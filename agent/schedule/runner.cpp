#include "schedule/runner.hpp"

#include <algorithm>
#include <ranges>
#include <set>

#include "core/log.hpp"
#include "core/target.hpp"
#include "schedule/governing.hpp"

namespace panelfleet::schedule {
namespace {

// Timers run on the steady clock, so a jump of the wall clock is only noticed by looking.
constexpr Duration look_interval = 500ms;
constexpr Duration smallest_jump = 1s;

WallTime origin_of(const Clock& clock) {
  return clock.wall() - std::chrono::floor<Duration>(clock.now().time_since_epoch());
}

}  // namespace

Runner::Runner(Clock& clock, std::function<bool()> clock_is_right,
               const std::vector<v1::ScheduleRecord>& schedules,
               const std::vector<v1::ScheduleProgress>& progress)
    : clock_(clock),
      clock_is_right_(std::move(clock_is_right)),
      clock_trusted_(clock_is_right_()),
      origin_(origin_of(clock)),
      timer_(clock) {
  if (!clock_trusted_) log::info("schedules wait for the clock to be synchronised");
  for (const v1::ScheduleRecord& record : schedules) {
    const std::string& name = record.schedule().name();
    if (Expected<Calendar> calendar = Calendar::of(record.schedule())) {
      plans_[name] = std::make_shared<Plan>(record, std::move(*calendar));
    } else {
      log::error("schedule {} cannot run: {}", name, calendar.error());
    }
  }
  for (const v1::ScheduleProgress& each : progress) absent_[each.panel()] = from_message(each);
  tick();
}

Expected<v1::ScheduleRecord> Runner::put(const v1::Schedule& schedule) {
  Expected<Calendar> calendar = Calendar::of(schedule);
  if (!calendar) return std::unexpected(calendar.error());

  std::shared_ptr<Plan>& plan = plans_[schedule.name()];
  const WallTime now = clock_.wall();
  v1::ScheduleRecord record;
  *record.mutable_schedule() = schedule;
  // The time also tells one version from the next.
  *record.mutable_stored_at() = to_timestamp(plan ? std::max(now, plan->stored_at() + 1ms) : now);
  const auto old = std::exchange(plan, std::make_shared<Plan>(record, std::move(*calendar)));
  if (clock_trusted_) plan->refresh(now);

  for (Follower& follower : followers_ | std::views::values) {
    const v1::Panel& row = follower.driver().row();
    if ((old && follower.plan() == old.get()) || target_includes(schedule.target(), row)) {
      follower.follow(governing(row));
    }
  }
  set_timer();
  return record;
}

void Runner::erase(const std::string& name) {
  const auto old = plans_.extract(name);
  if (!old) return;
  for (Follower& follower : followers_ | std::views::values) {
    if (follower.plan() == old.mapped().get()) follower.follow(governing(follower.driver().row()));
  }
}

std::shared_ptr<Plan> Runner::governing(const v1::Panel& panel) const {
  std::shared_ptr<Plan> best;
  for (const std::shared_ptr<Plan>& plan : plans_ | std::views::values) {
    if (best && !outranks(plan->schedule(), best->schedule())) continue;
    if (target_includes(plan->schedule().target(), panel)) best = plan;
  }
  return best;
}

bool Runner::would_govern(const v1::Schedule& schedule, const v1::Panel& panel) const {
  return target_includes(schedule.target(), panel) &&
         std::ranges::none_of(plans_, [&](const auto& entry) {
           const v1::Schedule& rival = entry.second->schedule();
           return rival.name() != schedule.name() && outranks(rival, schedule) &&
                  target_includes(rival.target(), panel);
         });
}

void Runner::add_panel(Driver& driver) {
  const std::string& id = driver.row().id();
  auto known = absent_.extract(id);
  followers_.try_emplace(id, clock_, clock_trusted_, driver,
                         known ? std::move(known.mapped()) : Progress());
  tags_changed(id);
}

void Runner::remove_panel(const std::string& id) {
  if (const auto gone = followers_.extract(id)) absent_[gone.key()] = gone.mapped().progress();
}

void Runner::tags_changed(const std::string& id) {
  if (Follower* follower = find(id)) follower->follow(governing(follower->driver().row()));
}

void Runner::state_changed(const std::string& id) {
  if (Follower* follower = find(id)) follower->panel_changed();
}

std::function<void(bool)> Runner::power_command(const std::string& id, Power power,
                                                std::optional<WallTime> hold_until) {
  Follower* follower = find(id);
  const Hold hold = follower != nullptr ? follower->command_begins(power, hold_until) : Hold();
  return [this, id, hold](bool took_effect) {
    if (Follower* still_there = find(id)) still_there->command_ends(hold, took_effect);
  };
}

Follower* Runner::find(const std::string& id) {
  const auto found = followers_.find(id);
  return found == followers_.end() ? nullptr : &found->second;
}

void Runner::tick() {
  const WallTime origin = origin_of(clock_);
  const Duration jump = origin - std::exchange(origin_, origin);
  bool jumped = std::chrono::abs(jump) >= smallest_jump;
  if (jumped && clock_trusted_ && !plans_.empty()) {
    log::warning("the clock was set {} by {}; schedules follow it", jump > 0s ? "forward" : "back",
                 format_duration(std::chrono::round<std::chrono::seconds>(std::chrono::abs(jump))));
  }
  if (!clock_trusted_ && clock_is_right_()) {
    log::info("schedules have stopped waiting for the clock");
    clock_trusted_ = jumped = true;
  }
  if (clock_trusted_) catch_up(clock_.wall(), jumped);
  set_timer();
}

void Runner::catch_up(WallTime now, bool jumped) {
  std::set<const Plan*> refreshed;
  for (const std::shared_ptr<Plan>& plan : plans_ | std::views::values) {
    if (plan->is_current(now)) continue;
    plan->refresh(now);
    refreshed.insert(plan.get());
  }
  if (refreshed.empty() && !jumped) return;
  for (Follower& follower : followers_ | std::views::values) {
    if (jumped) {
      follower.clock_jumped();
    } else if (refreshed.contains(follower.plan())) {
      follower.review();
    }
  }
}

void Runner::set_timer() {
  const WallTime now = clock_.wall();
  Duration wait = look_interval;
  for (const std::shared_ptr<Plan>& plan : plans_ | std::views::values) {
    if (clock_trusted_) wait = std::min(wait, plan->standing().valid_until - now);
  }
  timer_.after(std::max(wait, 0ms), [this] { tick(); });
}

}  // namespace panelfleet::schedule
