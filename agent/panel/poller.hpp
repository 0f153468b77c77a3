#pragma once

#include <functional>

#include "core/task.hpp"
#include "panel/order.hpp"
#include "panel/parts.hpp"
#include "panel/poll_plan.hpp"

namespace panelfleet::panel {

// Keeps a panel's readings fresh, with never more than one poll waiting for the line.
class Poller {
 public:
  // While `paused` says so, another part talks to the panel and judges its silence.
  Poller(const PanelParts& parts, std::function<bool()> paused);

  // To be called when `paused` may have ended.
  void resume() { sleeper_.wake(); }

  void watch(const std::set<std::string>& settings);

  // Soon reads what the plan may have changed beside the values that it read back.
  void read_side_effects(const Plan& plan);

 private:
  Task<> run();
  void take(PollPlan::Entry& entry, const line::Reply& reply);
  void note_failure(PollPlan::Entry& entry);
  void read_what_is_in_doubt();

  const PanelParts& parts_;
  std::function<bool()> paused_;
  PollPlan plan_;
  // As at the last look.
  bool present_ = false;
  bool dark_ = false;
  Instant identity_due_ = Instant::min();
  int pings_refused_ = 0;
  Sleeper sleeper_;
  Task<> task_;
};

}  // namespace panelfleet::panel
