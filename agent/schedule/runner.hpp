#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/clock.hpp"
#include "schedule/follower.hpp"

namespace panelfleet::schedule {

// A site's schedules at work. It watches the time for all of them, and tells each panel's Follower
// which one to follow.
class Runner {
 public:
  // Nothing is switched before `clock_is_right` has once said yes.
  Runner(Clock& clock, std::function<bool()> clock_is_right,
         const std::vector<v1::ScheduleRecord>& schedules,
         const std::vector<v1::ScheduleProgress>& progress);

  // Puts a schedule into effect, in place of any with its name, and returns what to store.
  Expected<v1::ScheduleRecord> put(const v1::Schedule& schedule);
  void erase(const std::string& name);
  // Whether `schedule`, once put, would govern the panel.
  bool would_govern(const v1::Schedule& schedule, const v1::Panel& panel) const;

  // `driver` must last until its panel is removed.
  void add_panel(Driver& driver);
  void remove_panel(const std::string& id);
  void tags_changed(const std::string& id);
  void state_changed(const std::string& id);

  // To be called before a command that sets power is passed to the panel. Call the function that
  // it returns, once, with whether the command took effect.
  std::function<void(bool)> power_command(const std::string& id, Power power,
                                          std::optional<WallTime> hold_until);

 private:
  std::shared_ptr<Plan> governing(const v1::Panel& panel) const;
  Follower* find(const std::string& id);
  void tick();
  void catch_up(WallTime now, bool jumped);
  void set_timer();

  Clock& clock_;
  std::function<bool()> clock_is_right_;
  bool clock_trusted_;
  // What the wall clock read when the steady one read zero. It moves when the former is set.
  WallTime origin_;
  std::map<std::string, std::shared_ptr<Plan>> plans_;
  std::map<std::string, Follower> followers_;
  std::map<std::string, Progress> absent_;  // Of the panels that are not in the inventory.
  Timer timer_;
};

}  // namespace panelfleet::schedule
