#include "core/clock.hpp"

namespace panelfleet {

std::optional<Instant> Clock::next_deadline() const {
  if (timers_.empty()) return std::nullopt;
  return timers_.begin()->first;
}

void Clock::fire_next() {
  Timer& timer = *timers_.begin()->second;
  // Taken out first, since the action may set or destroy its own timer.
  const auto action = std::move(timer.action_);
  timer.cancel();
  action();
}

void Timer::at(Instant deadline, std::function<void()> action) {
  cancel();
  action_ = std::move(action);
  entry_ = clock_.timers_.emplace(deadline, this);
  clock_.wake_at(deadline);
}

void Timer::after(Duration delay, std::function<void()> action) {
  at(clock_.now() + delay, std::move(action));
}

void Timer::cancel() {
  if (entry_) clock_.timers_.erase(*entry_);
  entry_.reset();
}

}  // namespace panelfleet
