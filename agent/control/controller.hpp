#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "control/panel_controller.hpp"

namespace panelfleet::control {

// A site's schedules at work. It watches the time for all of them, and tells each panel's
// controller which one to follow.
class Controller {
 public:
  struct Options {
    Journal journal;
    // Nothing is switched before it has once said yes.
    std::function<bool()> clock_is_right;
    // Timers run on the steady clock, so a jump of the wall clock is only noticed by looking.
    Duration clock_check_interval = 500ms;
  };

  Controller(Clock& clock, Options options, const std::vector<v1::ScheduleRecord>& schedules,
             const std::vector<v1::ScheduleProgress>& progress);

  const std::map<std::string, RunningSchedule>& schedules() const { return schedules_; }

  // Puts a canonical schedule into effect, in place of any with its name. Returns what to store.
  v1::ScheduleRecord put(const v1::Schedule& schedule);
  void erase(const std::string& name);

  // Whether `schedule`, once put, would govern the panel.
  bool would_govern(const v1::Schedule& schedule, const v1::Panel& panel) const;

  // For a panel that is new, or whose row has changed. It must last until it is removed.
  void add_panel(panel::Panel& panel);
  void remove_panel(const std::string& id);

  // Null if the panel has not been added.
  PanelController* find(const std::string& id);

 private:
  void start(v1::ScheduleRecord record);
  RunningSchedule governing(const v1::Panel& panel) const;
  void follow_again(const std::string& name);

  void tick();
  void catch_up(WallTime now, bool jumped);
  void set_timer();

  Clock& clock_;
  Options options_;
  bool clock_trusted_;
  // What the wall clock read when the steady one read zero. It moves when the former is set.
  WallTime origin_;
  std::map<std::string, RunningSchedule> schedules_;
  std::map<std::string, PanelController> panels_;
  std::map<std::string, Progress> absent_;  // Of the panels that are not in the inventory.
  Timer timer_;
};

}  // namespace panelfleet::control
