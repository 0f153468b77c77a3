#pragma once

#include <functional>
#include <map>
#include <optional>

#include "core/time.hpp"

namespace panelfleet {

class Timer;

// The time, and the timers that wait on it. Logic takes a Clock so that tests can turn it by hand.
class Clock {
 public:
  virtual ~Clock() = default;

  virtual Instant now() const = 0;
  virtual WallTime wall() const = 0;
  // Since the machine booted.
  Duration uptime() const { return std::chrono::floor<Duration>(now().time_since_epoch()); }
  // It moves when the wall clock is set.
  WallTime booted_at() const { return wall() - uptime(); }

 protected:
  std::optional<Instant> next_deadline() const;
  // Fires the timer with the earliest deadline.
  void fire_next();
  // Tells the implementation that `fire_next` will be due at `deadline`.
  virtual void wake_at(Instant deadline) = 0;

 private:
  friend class Timer;
  using Queue = std::multimap<Instant, Timer*>;

  Queue timers_;
};

// Calls a function later, never from inside the call that set it. Setting it again replaces the
// call, and destroying it cancels the call.
class Timer {
 public:
  explicit Timer(Clock& clock) : clock_(clock) {}
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;
  ~Timer() { cancel(); }

  void at(Instant deadline, std::function<void()> action);
  void after(Duration delay, std::function<void()> action);
  void cancel();
  bool pending() const { return entry_.has_value(); }

 private:
  friend class Clock;

  Clock& clock_;
  std::function<void()> action_;
  std::optional<Clock::Queue::iterator> entry_;
};

}  // namespace panelfleet
