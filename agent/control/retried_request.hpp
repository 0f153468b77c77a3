#pragma once

#include <functional>
#include <memory>

#include "control/failure_filter.hpp"
#include "core/backoff.hpp"
#include "panel/panel.hpp"

namespace panelfleet::control {

// The attempts at one order that nobody waits for: the one that is under way, and the pause before
// the next.
class RetriedRequest {
 public:
  using OnResult = std::function<void(const v1::Result&)>;

  // `on_ready` is called when a pause is over.
  RetriedRequest(Clock& clock, panel::Panel& panel, Backoff pauses, std::function<void()> on_ready)
      : panel_(panel), pauses_(pauses), on_ready_(std::move(on_ready)), pause_(clock) {}
  RetriedRequest(const RetriedRequest&) = delete;
  ~RetriedRequest() { reset(); }

  bool ready() const { return !on_result_ && !pause_.pending(); }
  void send(panel::Order order, OnResult on_result);

  void pause_for(Duration pause) { pause_.after(pause, on_ready_); }
  void back_off() { pause_for(pauses_.next()); }
  // Ends the pause, since the next attempt stands a better chance.
  void end_pause();

  FailureFilter& failures() { return failures_; }

  // Withdraws the order and forgets the attempts.
  void reset();

 private:
  panel::Panel& panel_;
  Backoff pauses_;
  std::function<void()> on_ready_;
  Timer pause_;
  FailureFilter failures_;
  // Present while an order is under way. The panel holds it only weakly.
  std::shared_ptr<OnResult> on_result_;
  panel::Panel::Ticket ticket_ = 0;
};

}  // namespace panelfleet::control
