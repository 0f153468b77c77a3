#pragma once

#include <list>
#include <memory>
#include <optional>
#include <set>

#include "control/mirror.hpp"
#include "control/settings_control.hpp"

namespace panelfleet::control {

// A schedule at work.
struct RunningSchedule {
  std::shared_ptr<schedule::ActiveSchedule> active;
  // Null unless it has one.
  std::shared_ptr<panel::Stagger> stagger;
};

// Keeps one panel as it is wanted. It queues nothing: whatever happens, `review` works out afresh
// what is wanted now, which is how a missed moment is made good and an old wish never replayed.
class PanelController {
 public:
  // Nothing is sent while `clock_trusted` is false.
  PanelController(Clock& clock, const bool& clock_trusted, const Journal& journal,
                  panel::Panel& panel, Progress progress);
  PanelController(const PanelController&) = delete;
  ~PanelController();

  const v1::Panel& row() const { return panel_.info(); }
  const Progress& progress() const { return progress_; }
  const schedule::ActiveSchedule* governing() const { return schedule_.active.get(); }

  void follow(RunningSchedule schedule);

  void review();
  void panel_changed();
  void clock_jumped();

  // Runs a command's plan. The schedule stands back meanwhile, and is outranked by what it sets.
  void command(panel::Plan plan, WallTime given_at, std::optional<WallTime> hold_until,
               panel::OrderQueue::OnResult done);

 private:
  WallTime stamp(WallTime time) const { return clock_trusted_ ? time : undated; }
  panel::Wish wish_for(const schedule::Wanted& wanted, WallTime now) const;
  void want(panel::Wish wish);
  void take_outcome(const panel::Wish& wish, const panel::ValueResult& result);
  panel::Power own_timer() const;

  void record_missed(const schedule::Wanted& wanted);
  void record(v1::Event event);
  void publish(const schedule::Wanted& wanted);

  Clock& clock_;
  const bool& clock_trusted_;
  const Journal& journal_;
  panel::Panel& panel_;
  RunningSchedule schedule_;
  Progress progress_;
  Progress saved_;
  SettingsControl settings_;
  Mirror mirror_;

  panel::Link seen_link_;
  panel::Power seen_power_;
  int commands_running_ = 0;
  // Of those that set power, oldest first.
  std::list<schedule::Hold> holds_asked_;
  // The failures at a wish that the history has.
  std::set<std::pair<WallTime, v1::Result::Outcome>> failures_recorded_;
  // For the end of a hold, or of a lone switch's hour.
  Timer alarm_;
};

}  // namespace panelfleet::control
