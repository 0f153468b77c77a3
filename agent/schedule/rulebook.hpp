#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/policy.pb.h"
#include "schedule/active_schedule.hpp"

namespace panelfleet::schedule {

struct ActivePolicy {
  explicit ActivePolicy(v1::Policy stored);

  v1::Policy policy;
  // Its `during`, as the windows of a schedule. Null if it always applies.
  std::shared_ptr<ActiveSchedule> hours;
};

// The rules that concern one panel.
struct AssignedRules {
  // Null if none governs it.
  std::shared_ptr<const ActiveSchedule> schedule;
  // The strongest first: timed ones, and then by priority and name.
  std::vector<std::shared_ptr<const ActivePolicy>> policies;

  bool operator==(const AssignedRules&) const = default;

  // Whether each calendar has been refreshed for this time.
  bool is_current(WallTime now) const;
};

// A site's schedules and policies. A copy is cheap, so an edit is tried on one first.
class Rulebook {
 public:
  template <class Rule>
  using ByName = std::map<std::string, std::shared_ptr<Rule>>;

  const ByName<ActiveSchedule>& schedules() const { return schedules_; }
  const ByName<const ActivePolicy>& policies() const { return policies_; }

  // These take canonical rules, each in place of any with its name.
  void put(v1::ScheduleRecord record);
  const v1::ScheduleRecord& put(v1::Schedule schedule, WallTime now);
  void put(v1::Policy policy);
  void erase_schedule(const std::string& name) { schedules_.erase(name); }
  void erase_policy(const std::string& name);

  AssignedRules rules_for(const v1::Panel& panel) const;

  // Of the schedules, and of the timed policies.
  std::vector<ActiveSchedule*> calendars() const;

 private:
  ByName<ActiveSchedule> schedules_;
  ByName<const ActivePolicy> policies_;
  // The same, in the order of `AssignedRules::policies`.
  std::vector<std::shared_ptr<const ActivePolicy>> ranked_policies_;
};

}  // namespace panelfleet::schedule
