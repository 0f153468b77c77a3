#pragma once

#include <functional>
#include <memory>

#include "control/journal.hpp"
#include "control/progress.hpp"
#include "control/retried_request.hpp"
#include "core/clock.hpp"
#include "schedule/panel_clock.hpp"

namespace panelfleet::control {

// Keeps one panel's own timers and clock in step with its schedule, and clears the timers after.
class Mirror {
 public:
  // `written` is the part of the panel's progress that this keeps. `changed` asks for `aim` and
  // `work` to be called again.
  Mirror(Clock& clock, panel::Panel& panel, std::optional<Mirrored>& written, RecordEvent record,
         std::function<void()> changed);

  // Says what the timers should hold. `active` may be null.
  void aim(const std::shared_ptr<const schedule::ActiveSchedule>& active,
           const std::optional<schedule::Hold>& hold);
  // Sends the next request, if one is needed and the panel may take it. Returns whether it changed
  // `written`.
  bool work();
  // The panel's timers or clock may have changed, or it may now answer what it did not.
  void recheck();

  // Whether a timer switches to `power` within `slack` of `time`, by the panel's own clock.
  bool switches_near(schedule::Power power, WallTime time, schedule::TimeOfDay slack) const;

  // For `PanelState.mirror`.
  std::string status() const;

 private:
  bool has_timers() const;
  std::string obstacle() const;
  void fit_to_panel();
  void forget_attempts();
  Values pending_writes() const;

  void read_clock();
  void write_clock();
  void read_timers();
  void write_timers(const Values& set);

  // `next` runs only if it went well.
  void send(panel::Order order, RetriedRequest::OnResult next);
  void fail(const Values& set, v1::Result::Outcome outcome, const std::string& detail);
  void record(const Values& set, v1::Result::Outcome outcome, const std::string& detail);
  const std::string& schedule_name() const;
  int utc_offset() const;

  Clock& clock_;
  panel::Panel& panel_;
  std::optional<Mirrored>& written_;
  RecordEvent record_;
  std::function<void()> changed_;

  // Null unless it is to be mirrored, and can be.
  std::shared_ptr<const schedule::ActiveSchedule> active_;
  std::string obstacle_;
  std::shared_ptr<const schedule::Week> week_;
  schedule::Week wanted_;

  bool timers_read_ = false;
  std::optional<int> clock_right_for_;  // A UTC offset.
  bool clock_just_set_ = false;
  // A clock that does not keep its setting is written again and again.
  bool clock_write_recorded_ = false;
  std::vector<schedule::ClockWrite> clock_writes_;
  Values clock_written_;

  RetriedRequest request_;
  std::string failure_;
  Timer routine_check_;
};

}  // namespace panelfleet::control
