#include "schedule/rulebook.hpp"

#include <algorithm>
#include <ranges>

#include "core/target.hpp"

namespace panelfleet::schedule {
namespace {

// Whether the schedule or policy `a` decides where both aim. In a tie it is the name that sorts
// first, so that every site agrees whatever the order in which they were stored.
template <class Rule>
bool outranks(const Rule& a, const Rule& b) {
  return a.priority() != b.priority() ? a.priority() > b.priority() : a.name() < b.name();
}

}  // namespace

ActivePolicy::ActivePolicy(v1::Policy stored) : policy(std::move(stored)) {
  if (policy.during().empty()) return;
  v1::ScheduleRecord record;
  v1::Schedule& schedule = *record.mutable_schedule();
  schedule.set_name(policy.name());
  schedule.set_timezone(policy.timezone());
  schedule.mutable_target()->set_all(true);
  for (const v1::Policy::Hours& during : policy.during()) {
    v1::Schedule::Window& window = *schedule.add_windows();
    *window.mutable_days() = during.days();
    window.set_on_at(during.from());
    window.set_off_at(during.to());
  }
  hours = std::make_shared<ActiveSchedule>(std::move(record));
}

bool AssignedRules::is_current(WallTime now) const {
  return (!schedule || schedule->is_current(now)) &&
         std::ranges::all_of(policies, [now](const auto& each) {
           return !each->hours || each->hours->is_current(now);
         });
}

void Rulebook::put(v1::ScheduleRecord record) {
  std::shared_ptr<ActiveSchedule>& place = schedules_[record.schedule().name()];
  place = std::make_shared<ActiveSchedule>(std::move(record));
}

const v1::ScheduleRecord& Rulebook::put(v1::Schedule schedule, WallTime now) {
  const std::string name = schedule.name();
  // The time also tells one version from the next.
  if (const auto old = schedules_.find(name); old != schedules_.end()) {
    now = std::max(now, old->second->stored_at() + 1ms);
  }
  v1::ScheduleRecord record;
  *record.mutable_schedule() = std::move(schedule);
  *record.mutable_stored_at() = to_timestamp(now);
  put(std::move(record));
  return schedules_.at(name)->record();
}

void Rulebook::put(v1::Policy policy) {
  erase_policy(policy.name());
  const auto active = std::make_shared<const ActivePolicy>(std::move(policy));
  const auto is_stronger = [](const auto& a, const auto& b) {
    const bool timed = a->hours != nullptr;
    return timed != (b->hours != nullptr) ? timed : outranks(a->policy, b->policy);
  };
  policies_[active->policy.name()] = active;
  ranked_policies_.insert(std::ranges::upper_bound(ranked_policies_, active, is_stronger), active);
}

void Rulebook::erase_policy(const std::string& name) {
  if (const auto gone = policies_.extract(name)) std::erase(ranked_policies_, gone.mapped());
}

AssignedRules Rulebook::rules_for(const v1::Panel& panel) const {
  AssignedRules rules;
  for (const auto& each : schedules_ | std::views::values) {
    if (rules.schedule && !outranks(each->schedule(), rules.schedule->schedule())) continue;
    if (target_includes(each->schedule().target(), panel)) rules.schedule = each;
  }
  for (const auto& each : ranked_policies_) {
    if (target_includes(each->policy.target(), panel)) rules.policies.push_back(each);
  }
  return rules;
}

std::vector<ActiveSchedule*> Rulebook::calendars() const {
  std::vector<ActiveSchedule*> all;
  all.reserve(schedules_.size() + policies_.size());
  for (const auto& each : schedules_ | std::views::values) all.push_back(each.get());
  for (const auto& each : policies_ | std::views::values) {
    if (each->hours) all.push_back(each->hours.get());
  }
  return all;
}

}  // namespace panelfleet::schedule
