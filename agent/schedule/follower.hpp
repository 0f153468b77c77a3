#pragma once

#include <memory>
#include <optional>

#include "core/clock.hpp"
#include "schedule/errand.hpp"
#include "schedule/mirror.hpp"
#include "schedule/plan.hpp"
#include "schedule/progress.hpp"

namespace panelfleet::schedule {

// Keeps one panel to its schedule. It queues nothing: whatever happens, `review` works out afresh
// the one thing that is due, which is how a missed moment is made good and never replayed.
class Follower {
 public:
  // Nothing is sent while `clock_trusted` is false.
  Follower(Clock& clock, const bool& clock_trusted, Driver& driver, Progress progress);

  const Driver& driver() const { return driver_; }
  const Progress& progress() const { return progress_; }
  const Plan* plan() const { return plan_.get(); }

  // `plan` may be null.
  void follow(std::shared_ptr<Plan> plan);
  void review();
  void panel_changed();
  void clock_jumped();

  // The schedule stands back while a power command runs, and is outranked if it takes effect.
  Hold command_begins(Power power, std::optional<WallTime> until);
  void command_ends(const Hold& hold, bool took_effect);

 private:
  struct Job {
    enum class Kind {
      scheduled_switch,
      takeover,    // The schedule has just been given the panel, between two switches.
      correction,  // Of a change that was made at the panel.
      settings,
    };

    Kind kind;
    WallTime at;
    Power power;

    bool operator==(const Job&) const = default;
  };

  const CalendarPosition& standing() const;
  WallTime stamp() const;

  std::optional<Job> due_job(WallTime now) const;
  std::optional<Power> intended_power() const;
  bool needs_correction(Power intended, WallTime now) const;
  bool timer_may_be_early(WallTime now) const;
  const ScheduledChange* due_settings(const ScheduledChange& due) const;

  void act(WallTime now);
  void record_missed(WallTime now);
  void take_up(const std::optional<Job>& job);
  void attempt(WallTime now);
  bool must_wait(Instant until);
  void send_settings(const Values& set);
  void finish(const v1::Result& result);
  void record(v1::Result::Outcome outcome, const std::string& detail);
  void complete();

  void set_alarm(WallTime now);
  void publish();

  Clock& clock_;
  const bool& clock_trusted_;
  Driver& driver_;
  std::shared_ptr<Plan> plan_;
  Progress progress_;
  Progress saved_;
  Mirror mirror_;

  v1::PanelState::Link seen_link_;
  Power seen_power_;
  bool stray_timer_ = false;           // An outdated timer of the panel's own has switched it.
  std::optional<WallTime> early_off_;  // The coming Off, if a timer seems to have made it.
  int commands_running_ = 0;
  Hold commanded_;

  std::optional<Job> job_;
  Values sent_;
  std::string remark_;
  int refusals_ = 0;
  std::optional<Instant> turn_;  // In the stagger.
  Errand errand_{2s, 5min};
  Timer retry_;
  Timer alarm_;  // For the end of a hold, or of a lone switch's hour.
};

}  // namespace panelfleet::schedule
