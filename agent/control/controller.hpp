#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "control/panel_controller.hpp"
#include "panelfleet/v1/effect.pb.h"

namespace panelfleet::control {

// A site's schedules and policies at work. It watches the time for all of them, and tells each
// panel's controller which ones to follow.
class Controller {
 public:
  struct Options {
    Journal journal;
    // Nothing is switched before it has once said yes.
    std::function<bool()> clock_is_right;
    // Timers run on the steady clock, so a jump of the wall clock is only noticed by looking.
    Duration clock_check_interval = 500ms;
  };

  Controller(Clock& clock, Options options, schedule::Rulebook rulebook,
             const std::vector<v1::ScheduleProgress>& progress);

  const schedule::Rulebook& rulebook() const { return rulebook_; }

  // What `adopt` would do to the panels at once. While the clock is not trusted, that is a guess.
  v1::Effect effect_of(const schedule::Rulebook& edited);
  void adopt(schedule::Rulebook edited);

  // For a panel that is new, or whose row has changed. It must last until it is removed.
  void add_panel(panel::Panel& panel);
  void remove_panel(const std::string& id);
  // For a removed panel that has left the inventory too: nothing is wanted of it any more.
  void retire_panel(const std::string& id);

  // Both maps give a panel's former id by its new one. One that is about to be added as `renamed`
  // takes its holds and progress along. While it is `unanswered`, it also keeps the rules that name
  // its former id, unless some rule names the new one.
  void change_ids(const std::map<std::string, std::string>& renamed,
                  std::map<std::string, std::string> unanswered);

  // Null if the panel has not been added.
  PanelController* find(const std::string& id);

 private:
  schedule::AssignedRules rules_of(const schedule::Rulebook& rulebook, const v1::Panel& row) const;
  void assign(PanelController& panel, schedule::AssignedRules rules);

  void tick();
  void catch_up(bool jumped);
  void set_timer();

  Clock& clock_;
  Options options_;
  bool clock_trusted_;
  // As of the last tick.
  WallTime booted_at_;
  schedule::Rulebook rulebook_;
  // By schedule. An edit keeps the queue, and so the pause after the last On.
  std::map<std::string, std::shared_ptr<panel::Stagger>> staggers_;
  std::map<std::string, PanelController> panels_;
  std::map<std::string, Progress> absent_;  // Of the panels that are not in the inventory.
  std::map<std::string, std::string> former_ids_;
  Timer timer_;
};

}  // namespace panelfleet::control
