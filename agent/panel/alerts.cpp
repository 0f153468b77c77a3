#include "panel/alerts.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace panelfleet::panel {
namespace {

constexpr int hysteresis_c = 3;

// What is true of one piece of hardware, and so ends when that is replaced.
constexpr std::array hardware_alerts{
    v1::PanelState::OVERHEAT,     v1::PanelState::BACKLIGHT_FAULT,
    v1::PanelState::FAN_FAULT,    v1::PanelState::POWER_SUPPLY_FAULT,
    v1::PanelState::SYSTEM_FAULT, v1::PanelState::PANEL_REPLACED};

}  // namespace

Alerts::Alerts(Clock& clock, const AlertOptions& options, std::set<Alert> standing,
               OnChange on_change)
    : clock_(clock),
      options_(options),
      standing_(std::move(standing)),
      on_change_(std::move(on_change)) {
  // A reading that bears one of these out stops its timer.
  for (const Alert alert : standing_) {
    if (alert == v1::PanelState::NO_SIGNAL || std::ranges::count(hardware_alerts, alert) > 0) {
      clear_after_quiet_time(alert);
    }
  }
}

void Alerts::on_link(Link link) {
  if (link == v1::PanelState::OFFLINE) {
    temperature_.reset();
    if (!standing_.contains(v1::PanelState::NO_SIGNAL)) clear(v1::PanelState::NO_SIGNAL);
  }
  if (link == v1::PanelState::ASLEEP) clear(v1::PanelState::OVERHEAT);
}

void Alerts::on_unreachable(std::string detail) {
  raise_after(options_.unreachable_after, v1::PanelState::UNREACHABLE, std::move(detail));
}

void Alerts::on_signal(bool present) {
  if (present || dark_) {
    clear(v1::PanelState::NO_SIGNAL);
  } else {
    raise_after(options_.no_signal_after, v1::PanelState::NO_SIGNAL,
                "the input has no stable signal");
  }
}

// A pushed alert was about the input before.
void Alerts::on_source_changed() {
  if (standing_.contains(v1::PanelState::NO_SIGNAL) && timer(v1::PanelState::NO_SIGNAL).pending()) {
    clear(v1::PanelState::NO_SIGNAL);
  }
}

void Alerts::on_temperature(int peak_c) {
  const int limit = options_.max_temperature_c;
  const bool was_hot = std::exchange(temperature_, peak_c) > limit;
  if (temperature_at_push_) temperature_at_push_ = std::max(*temperature_at_push_, peak_c);
  const int cool = std::min(limit, temperature_at_push_.value_or(limit)) - hysteresis_c;

  if (reads_overheated_) return;
  if (peak_c <= cool) {
    clear(v1::PanelState::OVERHEAT);
  } else if (standing_.contains(v1::PanelState::OVERHEAT)) {
    // The reading bears it out, so no quiet time ends it.
    if (peak_c > limit || !temperature_at_push_) timers_.erase(v1::PanelState::OVERHEAT);
  } else if (peak_c > limit && was_hot && !dark_) {
    raise(v1::PanelState::OVERHEAT, fmt::format("{} °C, above the limit of {} °C", peak_c, limit));
  }
}

void Alerts::on_pushed(Alert alert) {
  if (dark_) return;
  raise(alert, "reported by the panel");
  if (alert == v1::PanelState::OVERHEAT) {
    temperature_at_push_ = temperature_.value_or(0);
    if (temperature_ > options_.max_temperature_c) return;
  }
  clear_after_quiet_time(alert);
}

void Alerts::on_fault_reading(Alert alert, bool present) {
  if (dark_) return;
  if (alert == v1::PanelState::OVERHEAT) {
    const bool was_overheated = std::exchange(reads_overheated_, present);
    // One that the temperature raised, or still bears out, is the temperature's to clear.
    const bool warm = temperature_ > options_.max_temperature_c - hysteresis_c;
    if (!present && (!was_overheated || warm)) return;
  }
  present ? raise(alert, "reported by the panel") : clear(alert);
}

void Alerts::on_replaced(std::string detail) {
  for (const Alert alert : hardware_alerts) clear(alert);
  raise(v1::PanelState::PANEL_REPLACED, std::move(detail));
  clear_after_quiet_time(v1::PanelState::PANEL_REPLACED);
}

void Alerts::raise(Alert alert, std::string detail) {
  timers_.erase(alert);
  if (standing_.insert(alert).second) on_change_(alert, true, std::move(detail));
}

void Alerts::clear(Alert alert) {
  timers_.erase(alert);
  if (alert == v1::PanelState::OVERHEAT) {
    temperature_at_push_.reset();
    reads_overheated_ = false;
  }
  if (standing_.erase(alert) > 0) on_change_(alert, false, {});
}

void Alerts::raise_after(Duration delay, Alert alert, std::string detail) {
  if (standing_.contains(alert)) {
    timers_.erase(alert);
  } else if (!timer(alert).pending()) {
    timer(alert).after(delay, [this, alert, why = std::move(detail)] { raise(alert, why); });
  }
}

void Alerts::clear_after_quiet_time(Alert alert) {
  timer(alert).after(options_.quiet_time, [this, alert] { clear(alert); });
}

}  // namespace panelfleet::panel
