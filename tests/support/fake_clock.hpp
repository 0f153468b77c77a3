#pragma once

#include <algorithm>

#include "core/clock.hpp"

namespace panelfleet::testing {

// A clock that moves only when it is told to, and jumps from timer to timer instead of sleeping.
class FakeClock final : public Clock {
 public:
  // Monday 4 January 2027, 00:00 UTC.
  static constexpr WallTime monday{std::chrono::sys_days(std::chrono::year(2027) / 1 / 4)};

  explicit FakeClock(WallTime start = monday) : wall_at_zero_(start) {}

  Instant now() const override { return now_; }
  WallTime wall() const override { return wall_at_zero_ + uptime(); }

  void advance(Duration span) {
    const Instant end = now_ + span;
    while (next_deadline().value_or(Instant::max()) <= end) {
      now_ = std::max(now_, *next_deadline());
      fire_next();
    }
    now_ = end;
  }

  // Sets the wall clock, as NTP or a person would. No time passes.
  void set_wall(WallTime time) { wall_at_zero_ = time - uptime(); }

 private:
  void wake_at(Instant) override {}

  Instant now_;
  WallTime wall_at_zero_;
};

}  // namespace panelfleet::testing
