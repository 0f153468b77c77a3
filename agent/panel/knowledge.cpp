#include "panel/knowledge.hpp"

#include <algorithm>

#include "core/log.hpp"
#include "panel/readings.hpp"

namespace panelfleet::panel {
namespace {

using profiles::Cadence;
using v1::PanelState;

// A panel that still answers this long after going dark does not sleep, so silence is then a fault.
constexpr Duration time_to_fall_asleep = 2min;
// Lets the readings of one round of polls share a message.
constexpr Duration gathering_time = 100ms;
constexpr Duration republish_interval = 4min + 30s;

v1::PanelRecord fit_to(const profiles::Profile& profile, v1::PanelRecord record) {
  if (record.profile() != profile.name()) {
    // The serial number stays, to tell whether this is another panel.
    auto& readings = *record.mutable_readings();
    for (auto it = readings.begin(); it != readings.end();) {
      const bool kept = it->first == "serial_number" || it->first == "power";
      it = kept && profile.find(it->first) != nullptr ? std::next(it) : readings.erase(it);
    }
    record.set_profile(profile.name());
  }
  return record;
}

std::set<Alert> alerts_in(const v1::PanelRecord& record) {
  std::set<Alert> alerts;
  for (const int alert : record.alerts()) alerts.insert(static_cast<Alert>(alert));
  return alerts;
}

}  // namespace

Knowledge::Knowledge(const Context& context, const profiles::Profile& profile,
                     v1::PanelRecord record)
    : context_(context),
      profile_(profile),
      record_(fit_to(profile, std::move(record))),
      link_(record_.link() == PanelState::ASLEEP ? PanelState::ASLEEP
                                                 : PanelState::LINK_UNSPECIFIED),
      alerts_(context.clock, context.alerts, alerts_in(record_),
              std::bind_front(&Knowledge::on_alert, this)),
      flush_timer_(context.clock) {
  if (record_.has_seen_at()) seen_at_ = to_wall_time(record_.seen_at());
  mark_stale();
  if (const Value* last = reading("power"); last != nullptr && record_.power_assumed()) {
    show_power(power_of(*last));
  }
}

const Value* Knowledge::reading(const std::string& name) const {
  const auto found = record_.readings().find(name);
  return found == record_.readings().end() ? nullptr : &found->second;
}

std::string Knowledge::mac() const {
  for (const char* name : {"mac_address", "active_mac_address"}) {
    if (const Value* value = reading(name)) return value->string_value();
  }
  return record_.neighbour_mac();
}

v1::PanelState Knowledge::state() const {
  PanelState state;
  state.set_panel(record_.panel());
  state.set_link(link_);
  for (const auto& [name, value] : record_.readings()) {
    if (name != "power" && !stale_.contains(name)) show_reading(state, name, value);
  }
  state.set_power(power_);
  state.set_power_assumed(power_ != power_unknown && record_.power_assumed());
  *state.mutable_alerts() = record_.alerts();
  if (seen_at_) {
    *state.mutable_seen_at() = to_timestamp(std::chrono::floor<std::chrono::seconds>(*seen_at_));
  }
  state.set_mac(mac());
  state.set_wake_failed(record_.wake_failed());
  return state;
}

void Knowledge::heard(std::string_view cause) {
  seen_at_ = context_.clock.wall();
  // Somebody has woken it, or it was never fully asleep. Either way the assumption is void.
  if (link_ == PanelState::ASLEEP) {
    reports_power(profile_) ? show_power(power_unknown) : forget_power(cause);
  }
  set_link(PanelState::ONLINE, cause);
  if (record_.has_dark_since() &&
      *seen_at_ - to_wall_time(record_.dark_since()) > time_to_fall_asleep) {
    record_.clear_dark_since();
    remember();
  }
}

void Knowledge::lost(const std::string& trouble) {
  if (link_ == PanelState::ASLEEP) return;
  const Value* last = reading("power");
  if (record_.has_dark_since() && last != nullptr && is_dark(power_of(*last))) {
    fell_asleep(power_of(*last), observed);
  } else {
    set_link(PanelState::OFFLINE, observed, trouble);
  }
}

void Knowledge::fell_asleep(Power power, std::string_view cause) {
  set_power(power_value(power), true, cause);
  set_link(PanelState::ASLEEP, cause);
}

void Knowledge::expect_silence() {
  *record_.mutable_dark_since() = to_timestamp(context_.clock.wall());
  remember();
}

void Knowledge::note_wake(bool succeeded, const std::string& trouble) {
  if (!succeeded) set_link(PanelState::OFFLINE, observed, "it did not wake: " + trouble);
  if (record_.wake_failed() != succeeded) return;
  record_.set_wake_failed(!succeeded);
  remember();
}

void Knowledge::note_neighbour(const Mac& mac) {
  if (record_.neighbour_mac() == to_string(mac)) return;
  record_.set_neighbour_mac(to_string(mac));
  remember();
}

bool Knowledge::learn(const profiles::Read& read, protocol::ByteView data, std::string_view cause) {
  bool any = false;
  for (const profiles::Setting* setting : read.settings) {
    auto value = setting->decode(data);
    any |= value.has_value();
    if (value && read.cadence != Cadence::on_demand)
      learn_value(*setting, std::move(*value), cause);
  }
  return any;
}

void Knowledge::learn_value(const profiles::Setting& setting, Value value, std::string_view cause) {
  const std::string& name = setting.name();
  if (name == "power") {
    set_power(value, false, cause);
    return;
  }
  if (name == "signal") alerts_.on_signal(value.bool_value());
  if (name == "temperatures_c") alerts_.on_temperature(peak_temperature(value));

  const Value* before = reading(name);
  const bool was_stale = stale_.erase(name) > 0;
  const bool differs = before == nullptr || !same(*before, value);
  if (!differs && !was_stale) return;

  if (setting.read()->cadence == Cadence::health) {
    sample_changed_ = true;
    // Not worth a write of their own: the sample has them.
    record_changed_ |= before == nullptr;
  } else if (differs) {
    if (before != nullptr || cause != observed) note_change(name, before, value, cause);
    record_changed_ = true;
  }
  (*record_.mutable_readings())[name] = std::move(value);
  touch();
}

void Knowledge::note_change(const std::string& name, const Value* before, const Value& value,
                            std::string_view cause) {
  v1::Event& event = add_event(v1::Event::CHANGED, name, cause);
  *event.mutable_value() = value;
  if (before == nullptr) return;
  *event.mutable_previous() = *before;

  if (name == "source") alerts_.on_source_changed();
  if (name == "serial_number") {
    record_.clear_wake_failed();
    alerts_.on_replaced(
        fmt::format("the serial number changed from {} to {}", to_text(*before), to_text(value)));
  }
}

void Knowledge::assume(Power power, std::string_view cause) {
  set_power(power_value(power), true, cause);
}

void Knowledge::set_power(const Value& value, bool assumed, std::string_view cause) {
  const Power power = power_of(value);
  if (power != power_unknown && power == power_ && assumed == record_.power_assumed()) return;
  const Value* before = reading("power");
  const bool differs = before == nullptr || !same(*before, value);
  if (power == power_unknown && !differs) return;

  if (!is_dark(power)) {
    record_.clear_dark_since();
  } else if (differs && (before != nullptr || assumed) && may_sleep_when(power, profile_)) {
    expect_silence();
  }
  if (differs) note_change("power", before, value, cause);
  record_changed_ |= differs || assumed != record_.power_assumed();
  (*record_.mutable_readings())["power"] = value;
  record_.set_power_assumed(assumed);
  show_power(power);
  touch();
}

void Knowledge::show_power(Power power) {
  power_ = power;
  alerts_.on_power(power);
}

void Knowledge::forget_power(std::string_view cause) {
  const Value* before = reading("power");
  if (before == nullptr) return;
  *add_event(v1::Event::CHANGED, "power", cause).mutable_previous() = *before;
  record_.mutable_readings()->erase("power");
  show_power(power_unknown);
}

void Knowledge::doubt(const profiles::Read& read) {
  for (const profiles::Setting* setting : read.settings) {
    if (reading(setting->name()) != nullptr && stale_.insert(setting->name()).second) touch();
  }
}

void Knowledge::set_link(Link link, std::string_view cause, const std::string& trouble) {
  if (link == link_) return;
  link_ = link;
  const std::string& name = PanelState::Link_Name(link);
  log::write(
      link == PanelState::OFFLINE ? log::Level::warning : log::Level::info,
      fmt::format("{} is {}{}{}", record_.panel(), name, trouble.empty() ? "" : ": ", trouble));

  if (link != record_.link()) {
    v1::Event& event = add_event(v1::Event::CHANGED, "link", cause);
    *event.mutable_value() = text_value(name);
    event.set_detail(trouble);
    if (record_.link() != PanelState::LINK_UNSPECIFIED) {
      *event.mutable_previous() = text_value(PanelState::Link_Name(record_.link()));
    }
    record_.set_link(link);
  }
  if (link == PanelState::OFFLINE) {
    record_.mutable_readings()->erase("power");
    record_.clear_dark_since();
    show_power(power_unknown);
  }
  if (link != PanelState::ONLINE) mark_stale();
  alerts_.on_link(link, trouble);
  touch();
}

void Knowledge::mark_stale() {
  for (const profiles::Read& read : profile_.reads()) {
    if (read.cadence != Cadence::status && read.cadence != Cadence::health) continue;
    for (const profiles::Setting* setting : read.settings) {
      const std::string& name = setting->name();
      if (name != "operating_hours" && reading(name) != nullptr) stale_.insert(name);
    }
  }
}

void Knowledge::on_alert(Alert alert, bool raised, std::string detail) {
  const std::string& name = PanelState::Alert_Name(alert);
  if (raised) {
    log::warning("{} has the alert {}: {}", record_.panel(), name, detail);
  } else {
    log::info("{} no longer has the alert {}", record_.panel(), name);
  }
  add_event(raised ? v1::Event::ALERT_RAISED : v1::Event::ALERT_CLEARED, name, {})
      .set_detail(std::move(detail));
  record_.mutable_alerts()->Assign(alerts_.standing().begin(), alerts_.standing().end());
}

// Events wait for the flush, so that they are stored together with the record that reflects them.
v1::Event& Knowledge::add_event(v1::Event::Kind kind, const std::string& name,
                                std::string_view cause) {
  v1::Event& event = events_.emplace_back();
  *event.mutable_at() = to_timestamp(context_.clock.wall());
  event.set_panel(record_.panel());
  event.set_kind(kind);
  event.set_name(name);
  event.set_cause(std::string(cause));
  remember();
  return event;
}

void Knowledge::remember() {
  record_changed_ = true;
  touch();
}

void Knowledge::touch() {
  if (std::exchange(changed_, true)) return;
  flush_timer_.after(gathering_time, [this] { flush(); });
}

void Knowledge::flush() {
  if (!std::exchange(changed_, false)) return;
  flush_timer_.after(republish_interval, [this] {
    changed_ = true;
    flush();
  });

  Observer& observer = context_.observer;
  if (std::exchange(record_changed_, false)) {
    if (seen_at_) *record_.mutable_seen_at() = to_timestamp(*seen_at_);
    observer.on_record(record_);
  }
  for (v1::Event& event : std::exchange(events_, {})) observer.on_event(std::move(event));
  if (std::exchange(sample_changed_, false)) {
    observer.on_sample(sample_of(state(), context_.clock.wall()));
  }
  observer.on_state(record_.panel());
}

}  // namespace panelfleet::panel
