#pragma once

#include <list>
#include <memory>
#include <optional>

#include "control/failure_filter.hpp"
#include "control/mirror.hpp"
#include "control/settings_control.hpp"

namespace panelfleet::control {

// Keeps one panel as it is wanted. It queues nothing: whatever happens, `review` works out afresh
// what is wanted now, which is how a missed moment is made good and an old wish never replayed.
class PanelController {
 public:
  // Nothing is sent while `clock_trusted` is false.
  PanelController(Clock& clock, const bool& clock_trusted, const Journal& journal,
                  panel::Panel& panel, Progress progress);
  PanelController(const PanelController&) = delete;
  ~PanelController();

  const panel::Panel& panel() const { return panel_; }
  const Progress& progress() const { return progress_; }
  const schedule::AssignedRules& rules() const { return rules_; }

  // `stagger` is the schedule's, if it has one.
  void follow(schedule::AssignedRules rules, std::shared_ptr<panel::Stagger> stagger);

  // For when what is wanted may have changed.
  void review();
  void panel_changed();
  void clock_jumped();

  // Runs a command's plan. The rules stand back meanwhile, and are outranked by what it sets.
  void command(panel::Plan plan, WallTime given_at, std::optional<WallTime> hold_until,
               panel::OrderQueue::OnResult done);

  void begin_maintenance(v1::PanelState::Maintenance maintenance);
  void silence(v1::PanelState::Silence silence);
  // Returns whether there was a hold, maintenance or silence to end.
  bool release();

 private:
  const schedule::ActiveSchedule* governing() const { return rules_.schedule.get(); }
  bool is_governed() const;
  WallTime stamp(WallTime time) const { return clock_trusted_ ? time : undated; }
  bool awaits_review() const { return clock_trusted_ && !wanted_; }

  void act();
  bool step();
  panel::Wish wish() const;
  void take_outcome(const panel::Wish& wish, const panel::ValueResult& result);
  panel::Power own_timer() const;

  void record_wanted(WallTime now);
  void record_missed();
  void record(v1::Event event);
  void publish();
  void save();

  Clock& clock_;
  const bool& clock_trusted_;
  const Journal& journal_;
  panel::Panel& panel_;
  schedule::AssignedRules rules_;
  std::shared_ptr<panel::Stagger> stagger_;
  Progress progress_;
  std::string saved_;  // The progress, serialised.
  // As of the last review. Absent while the clock is not trusted.
  std::optional<schedule::Wanted> wanted_;
  SettingsControl settings_;
  Mirror mirror_;

  std::pair<uint64_t, std::chrono::sys_time<std::chrono::hours>> seen_revision_;
  panel::Link seen_link_;
  panel::Power seen_power_;
  int commands_running_ = 0;
  // Of those that set power, oldest first.
  std::list<schedule::Hold> holds_asked_;
  // Of the attempts at the wish that was due then.
  WallTime last_due_;
  FailureFilter failures_;
  Timer alarm_;
};

}  // namespace panelfleet::control
