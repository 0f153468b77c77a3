#pragma once

#include <functional>
#include <memory>

#include "core/clock.hpp"
#include "schedule/errand.hpp"
#include "schedule/panel_clock.hpp"
#include "schedule/plan.hpp"
#include "schedule/progress.hpp"

namespace panelfleet::schedule {

// Keeps one panel's own timers and clock in step with its schedule, and clears the timers after.
class Mirror {
 public:
  // `written` is the part of the panel's progress that this keeps. `changed` asks for `aim` and
  // `work` to be called again.
  Mirror(Clock& clock, Driver& driver, std::optional<Mirrored>& written,
         std::function<void()> changed);

  // Says what the timers should hold. `plan` may be null.
  void aim(const std::shared_ptr<Plan>& plan, const std::optional<Hold>& hold);
  // Sends the next request, if one is needed and the panel may take it.
  void work();
  // The panel's timers or clock may have changed, or it may now answer what it did not.
  void recheck();

  // Whether a timer switches to `power` within `slack` of `time`, by the panel's own clock.
  bool switches_near(Power power, WallTime time, TimeOfDay slack) const;

  // For `PanelState.mirror`.
  std::string status() const;

 private:
  bool has_timers() const;
  std::string obstacle() const;
  void fit_to_panel();
  Values pending_writes() const;

  void read_clock();
  void write_clock();
  void read_timers();
  void write_timers(const Values& set);

  // `next` runs only if it went well.
  void send(Driver::Request request, Driver::Done next);
  void fail(const Values& set, v1::Result::Outcome outcome, const std::string& detail);
  const std::string& schedule() const;
  int utc_offset() const;

  Clock& clock_;
  Driver& driver_;
  std::optional<Mirrored>& written_;
  std::function<void()> changed_;

  std::shared_ptr<Plan> plan_;  // Null unless it is to be mirrored, and can be.
  std::string obstacle_;
  std::shared_ptr<const Week> week_;
  Week wanted_;

  bool timers_read_ = false;
  std::optional<int> clock_right_for_;  // A UTC offset.
  bool clock_just_set_ = false;
  std::deque<ClockWrite> clock_writes_;
  Values clock_written_;

  Errand errand_{5s, 15min};
  std::string failure_;
  Timer retry_;
  Timer routine_check_;
};

}  // namespace panelfleet::schedule
