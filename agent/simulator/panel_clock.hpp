#pragma once

#include <functional>

#include "core/clock.hpp"
#include "simulator/panel_memory.hpp"

namespace panelfleet::simulator {

// A BenQ's own clock, and the timers that it runs. It starts on UTC.
class PanelClock {
 public:
  // `on_switch` gets whether a timer switches on, and its source, if it has one.
  PanelClock(Clock& clock, PanelMemory& memory, std::function<void(bool, const Value&)> on_switch);

  // Puts the time into the memory's clock settings.
  void show();
  // Takes the time from them, keeping the seconds, and starts or stops the timers.
  void take_settings();

  void skip(std::chrono::seconds span);

 private:
  using Minute = std::chrono::sys_time<std::chrono::minutes>;

  WallTime now() const;
  void run_timers_since(Minute last);
  void run_timers_at(Minute minute);
  void await_next_minute();

  Clock& clock_;
  PanelMemory& memory_;
  std::function<void(bool, const Value&)> on_switch_;
  // The panel's time at the steady clock's zero. Setting the machine's clock does not move it.
  WallTime origin_;
  std::vector<Values> timers_;
  Timer tick_;
};

}  // namespace panelfleet::simulator
