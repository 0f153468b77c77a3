#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "core/clock.hpp"
#include "core/options.hpp"
#include "panel/power.hpp"

namespace panelfleet::panel {

// Decides which of a panel's alerts stand. Each is raised once and cleared once.
class Alerts {
 public:
  using OnChange = std::function<void(Alert alert, bool raised, std::string detail)>;

  // `standing` are those that were raised before a restart.
  Alerts(Clock& clock, const AlertOptions& options, std::set<Alert> standing, OnChange on_change);

  const std::set<Alert>& standing() const { return standing_; }

  void on_link(Link link);
  // The panel is silent and should not be.
  void on_unreachable(std::string detail);
  // A panel that is known to be dark raises nothing of its own.
  void set_dark(bool dark) { dark_ = dark; }
  void on_signal(bool present);
  void on_source_changed();
  // For every reading, changed or not.
  void on_temperature(int peak_c);
  // The panel itself announced the alert. Nothing will announce its end.
  void on_pushed(Alert alert);
  // For every reading of a setting that says whether the panel has this fault.
  void on_fault_reading(Alert alert, bool present);
  void on_replaced(std::string detail);

  void raise(Alert alert, std::string detail);
  void clear(Alert alert);

 private:
  Timer& timer(Alert alert) { return timers_.try_emplace(alert, clock_).first->second; }
  void raise_after(Duration delay, Alert alert, std::string detail);
  void clear_after_quiet_time(Alert alert);

  Clock& clock_;
  const AlertOptions& options_;
  std::set<Alert> standing_;
  OnChange on_change_;
  // Raises an alert that does not stand, or clears one that does.
  std::map<Alert, Timer> timers_;

  bool dark_ = false;
  // The last reading of its faults said so, whatever its temperature.
  bool reads_overheated_ = false;
  std::optional<int> temperature_;
  // What it read when the panel itself said that it was too hot.
  std::optional<int> temperature_at_push_;
};

}  // namespace panelfleet::panel
