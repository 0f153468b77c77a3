#pragma once

#include <functional>
#include <list>

#include "core/clock.hpp"

namespace panelfleet::panel {

// Lets the panels of one schedule send On one at a time, with a pause between, in the order in
// which they ask.
class Stagger {
 public:
  // A place in the queue. Once it is granted, nobody else is until it is destroyed.
  class Turn {
   public:
    // `on_granted` is called later. The stagger must outlive the turn.
    Turn(Stagger& stagger, std::function<void()> on_granted);
    Turn(const Turn&) = delete;
    ~Turn();

   private:
    Stagger& stagger_;
    std::list<std::function<void()>>::iterator place_;
  };

  explicit Stagger(Clock& clock) : clock_(clock), timer_(clock) {}

  void set_pause(Duration pause) { pause_ = pause; }

  // An On is going out, or has just gone, so the pause begins now.
  void begin_pause();

 private:
  void grant_next();

  Clock& clock_;
  Duration pause_{};
  Instant free_at_ = Instant::min();
  std::list<std::function<void()>> queue_;
  Timer timer_;
};

}  // namespace panelfleet::panel
