#pragma once

#include "core/task.hpp"
#include "line/line.hpp"
#include "panel/knowledge.hpp"
#include "panel/poll_plan.hpp"

namespace panelfleet::panel {

// Keeps a panel's readings fresh, with never more than one poll waiting for the line.
class Poller {
 public:
  Poller(const Context& context, const profiles::Profile& profile, line::Station& station,
         Knowledge& knowledge);

  // While an order runs, it alone talks to the panel and judges its silence.
  void pause() { paused_ = true; }
  // `side_effects` says that the order may have changed more than it read back.
  void resume(bool side_effects);

 private:
  Task<> run();
  void take(PollPlan::Entry& entry, const line::Reply& reply);
  void note_failure(PollPlan::Entry& entry);
  void follow_knowledge();

  const Context& context_;
  const profiles::Profile& profile_;
  line::Station& station_;
  Knowledge& knowledge_;
  PollPlan plan_;
  bool paused_ = false;
  bool online_ = false;
  bool dark_ = false;
  int pings_refused_ = 0;
  Sleeper sleeper_;
  Task<> task_;
};

}  // namespace panelfleet::panel
