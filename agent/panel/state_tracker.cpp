#include "panel/state_tracker.hpp"

#include <utility>

#include "core/log.hpp"
#include "panel/network_standby.hpp"
#include "panel/observed_record.hpp"
#include "panel/readings.hpp"

namespace panelfleet::panel {
namespace {

using profiles::Cadence;
using v1::PanelState;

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

StateTracker::StateTracker(const Context& context, const profiles::Profile& profile,
                           const line::Station& station, v1::PanelRecord record,
                           std::function<void(bool)> on_observed)
    : context_(context),
      profile_(profile),
      station_(station),
      on_observed_(std::move(on_observed)),
      record_(fit_to(profile, std::move(record))),
      traits_{.reports_power = reports_power(profile),
              .sleeps_when_off = !has_standby(profile),
              .boot_wait = context.boot_wait,
              .can_switch = can_switch(profile)},
      observed_(restore_observed(record_, context.clock)),
      identifier_(context, profile, station, record_, observed_),
      alerts_(context.clock, context.alerts, alerts_in(record_),
              std::bind_front(&StateTracker::record_alert, this)),
      flush_timer_(context.clock) {
  if (record_.has_seen_at()) seen_at_ = to_wall_time(record_.seen_at());
  mark_live_readings_stale();
  sync_alerts();
}

Traits StateTracker::traits() const {
  Traits traits = traits_;
  traits.shares_line = station_.line().stations() > 1;
  return traits;
}

bool StateTracker::believes(const profiles::Read& read) const {
  const profiles::Setting* off_while = profile_.off_while();
  return !tells_only_power() || read.cadence == Cadence::identity ||
         &read == &power_read(profile_) || (off_while != nullptr && &read == off_while->read());
}

const Value* StateTracker::reading(const std::string& name) const {
  const auto found = record_.readings().find(name);
  return found == record_.readings().end() ? nullptr : &found->second;
}

std::string StateTracker::mac() const {
  for (const char* name : {"mac_address", "active_mac_address"}) {
    if (const Value* value = reading(name)) return value->string_value();
  }
  return record_.neighbour_mac();
}

void StateTracker::forget_identity() {
  if (!observed_.wrong_panel) return;
  record_.mutable_readings()->erase("serial_number");
  record_.clear_neighbour_mac();
  identifier_.check_again();
  observe({.kind = Observation::Kind::new_panel}, seen_at_panel);
}

v1::PanelState StateTracker::state() const {
  PanelState state;
  state.set_panel(record_.panel());
  state.set_link(link());
  for (const auto& [name, value] : record_.readings()) {
    if (name != "power" && !stale_.contains(name)) show_reading(state, name, value);
  }
  state.set_power(power());
  state.set_power_assumed(is_power_assumed(observed_, traits_));
  *state.mutable_alerts() = record_.alerts();
  if (seen_at_) {
    *state.mutable_seen_at() = to_timestamp(std::chrono::floor<std::chrono::seconds>(*seen_at_));
  }
  state.set_mac(mac());
  state.set_wake_failed(observed_.wake == WakeRecord::failed);
  return state;
}

void StateTracker::observe(Observation seen, std::string_view cause) {
  using Kind = Observation::Kind;
  if (seen.kind == Kind::answered || seen.kind == Kind::read) seen_at_ = context_.clock.wall();
  const bool may_be_timer =
      seen.kind == Kind::silent || (seen.kind == Kind::read && seen.power != observed_.power);
  if (may_be_timer && timer_) seen.timer = timer_();

  const Observed before =
      std::exchange(observed_, transition(observed_, seen, traits_, context_.clock.now()));
  Observed but_for_time = before;
  but_for_time.since = observed_.since;
  if (but_for_time == observed_) return;

  const bool new_link = link() != shown_link(before);
  const bool new_power = power() != shown_power(before, traits_);
  const bool online = link() == PanelState::ONLINE;
  if (new_link && online) record_link(cause);
  record_power(cause);
  if (new_link && !online) record_link(link() == PanelState::OFFLINE ? seen_at_panel : cause);
  if (new_link) alerts_.on_link(link());
  if (new_power && is_dark(power())) alerts_.clear(PanelState::NO_SIGNAL);
  if (!online || observed_.wrong_panel || tells_only_power()) mark_live_readings_stale();
  sync_alerts();

  // A restart that finds all as it was is not worth a write.
  but_for_time.stale = observed_.stale;
  record_changed_ |= but_for_time != observed_;
  touch();
  on_observed_(online && (new_link || new_power));
}

void StateTracker::record_link(std::string_view cause) {
  const bool offline = link() == PanelState::OFFLINE;
  const std::string& name = PanelState::Link_Name(link());
  const std::string why = offline ? station_.last_error() : "";
  log::write(offline ? log::Level::warning : log::Level::info,
             fmt::format("{} is {}{}{}", record_.panel(), name, offline ? ": " : "", why));
  if (link() == record_.link()) return;
  v1::Event& event = add_event(v1::Event::CHANGED, "link", cause);
  *event.mutable_value() = text_value(name);
  event.set_detail(why);
  if (record_.link() != PanelState::LINK_UNSPECIFIED) {
    *event.mutable_previous() = text_value(PanelState::Link_Name(record_.link()));
  }
  record_.set_link(link());
}

void StateTracker::record_power(std::string_view cause) {
  if (link() == PanelState::LINK_UNSPECIFIED) return;
  record_.set_power_assumed(is_power_assumed(observed_, traits_));
  const Value* before = reading("power");
  if (power() == (before != nullptr ? power_of(*before) : power_unknown)) return;
  if (power() != power_unknown) {
    const Value value = power_value(power());
    record_change("power", before, &value, cause);
    (*record_.mutable_readings())["power"] = value;
    return;
  }
  // That an OFFLINE panel has no power goes without saying.
  if (link() != PanelState::OFFLINE) record_change("power", before, nullptr, cause);
  record_.mutable_readings()->erase("power");
}

void StateTracker::sync_alerts() {
  // What is only assumed to be off may have been lit by hand.
  alerts_.set_dark(is_dark(power()) && traits_.reports_power);
  if (!observed_.wrong_panel) alerts_.clear(PanelState::WRONG_PANEL);
  if (observed_.wake == WakeRecord::failed) {
    alerts_.raise(PanelState::CANNOT_WAKE,
                  wake_failure + network_standby_advice(profile_, station_.line().address()));
  } else {
    alerts_.clear(PanelState::CANNOT_WAKE);
  }
}

void StateTracker::take_silence(std::string_view cause) {
  if (station_.silent()) observe({.kind = Observation::Kind::silent}, cause);
}

// Where the profile has `off_while`, it takes two replies to find that a panel has come on.
std::optional<Power> StateTracker::power_in(const profiles::Read& read, const line::Reply& reply) {
  const profiles::Setting* off_while = profile_.off_while();
  const auto decode = [&](const profiles::Setting& setting) {
    return reply.accepted() ? setting.decode(reply.frame.data).value_or(Value()) : Value();
  };
  if (off_while != nullptr && &read == off_while->read()) {
    const bool reported_on = std::exchange(on_unconfirmed_, false);
    if (decode(*off_while).bool_value()) return PanelState::OFF;
    // A model that lacks the switch may ignore it. From one that has it, silence says nothing.
    const bool lost = !reply.answered() && reading(off_while->name()) != nullptr;
    return reported_on && reply.sent() && !lost ? std::optional(PanelState::ON) : std::nullopt;
  }
  if (!reply.accepted() || read.settings.front()->name() != "power") return std::nullopt;
  const Power power = power_of(decode(*read.settings.front()));
  on_unconfirmed_ = off_while != nullptr && power == PanelState::ON && observed_.phase != Phase::on;
  return on_unconfirmed_ ? std::nullopt : std::optional(power);
}

bool StateTracker::take_reply(const profiles::Read& read, const line::Reply& reply,
                              std::string_view cause) {
  if (const auto power = power_in(read, reply)) {
    observe({.kind = Observation::Kind::read, .power = *power}, cause);
  } else if (reply.answered()) {
    observe({.kind = Observation::Kind::answered}, cause);
  }
  take_finding(identifier_.take_reply(read, reply));
  if (!reply.accepted() || !believes(read)) return false;

  bool any = read.settings.front()->name() == "power";
  for (const profiles::Setting* setting : read.settings) {
    if (setting->name() == "power") continue;
    auto value = setting->decode(reply.frame.data);
    any |= value.has_value();
    if (observed_.wrong_panel || read.cadence == Cadence::on_demand) continue;
    if (value) {
      take_value(*setting, std::move(*value), cause);
      continue;
    }
    // What is on show needs no signal.
    if (setting->name() == "signal") alerts_.clear(PanelState::NO_SIGNAL);
    if (reading(setting->name()) != nullptr && stale_.insert(setting->name()).second) touch();
  }
  return any;
}

void StateTracker::take_finding(const Identifier::Finding& finding) {
  if (finding.who) observe({.kind = *finding.who}, seen_at_panel);
  if (finding.who == Observation::Kind::wrong_panel) {
    alerts_.raise(PanelState::WRONG_PANEL, fmt::format("{} answers at this address; {}",
                                                       finding.other_panel, wrong_panel_remedy));
  }
  if (finding.mac.empty() || observed_.wrong_panel || finding.mac == record_.neighbour_mac()) {
    return;
  }
  record_.set_neighbour_mac(finding.mac);
  save_soon();
}

void StateTracker::take_value(const profiles::Setting& setting, Value value,
                              std::string_view cause) {
  const std::string& name = setting.name();
  if (name == "signal") alerts_.on_signal(value.bool_value());
  if (setting.raises() != PanelState::ALERT_UNSPECIFIED && value.has_bool_value()) {
    alerts_.on_fault_reading(setting.raises(), value.bool_value());
  }
  if (name == "temperatures_c") alerts_.on_temperature(peak_temperature(value));

  const Value* before = reading(name);
  const bool was_stale = stale_.erase(name) > 0;
  const bool differs = before == nullptr || !same(*before, value);
  if (!differs && !was_stale) return;

  if (is_measurement(setting)) {
    sample_changed_ = true;
    // Not worth a write of their own: the sample has them.
    record_changed_ |= before == nullptr;
  } else if (differs) {
    if (before != nullptr || cause != seen_at_panel) record_change(name, before, &value, cause);
    record_changed_ = true;
  }
  if (differs && before != nullptr && name == "source") alerts_.on_source_changed();
  if (differs && before != nullptr && name == "serial_number") {
    alerts_.on_replaced(
        fmt::format("the serial number changed from {} to {}", to_text(*before), to_text(value)));
  }
  (*record_.mutable_readings())[name] = std::move(value);
  is_measurement(setting) ? flush_soon() : touch();
}

void StateTracker::record_change(const std::string& name, const Value* before, const Value* value,
                                 std::string_view cause) {
  v1::Event& event = add_event(v1::Event::CHANGED, name, cause);
  if (value != nullptr) *event.mutable_value() = *value;
  if (before != nullptr) *event.mutable_previous() = *before;
}

void StateTracker::mark_stale(const profiles::Read& read) {
  for (const profiles::Setting* setting : read.settings) {
    if (reading(setting->name()) != nullptr && stale_.insert(setting->name()).second) touch();
  }
}

// Those that change by themselves. Hours only rise, so the last count stays true enough.
void StateTracker::mark_live_readings_stale() {
  for (const profiles::Read& read : profile_.reads()) {
    for (const profiles::Setting* setting : read.settings) {
      const std::string& name = setting->name();
      const bool live = setting->cadence() == Cadence::status || is_measurement(*setting);
      if (live && name != "operating_hours" && reading(name) != nullptr) stale_.insert(name);
    }
  }
}

void StateTracker::record_alert(Alert alert, bool raised, std::string detail) {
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
v1::Event& StateTracker::add_event(v1::Event::Kind kind, const std::string& name,
                                   std::string_view cause) {
  v1::Event& event = events_.emplace_back();
  *event.mutable_at() = to_timestamp(context_.clock.wall());
  event.set_panel(record_.panel());
  event.set_kind(kind);
  event.set_name(name);
  event.set_cause(std::string(cause));
  save_soon();
  return event;
}

void StateTracker::save_soon() {
  record_changed_ = true;
  touch();
}

void StateTracker::touch() {
  ++revision_;
  flush_soon();
}

void StateTracker::flush_soon() {
  if (std::exchange(changed_, true)) return;
  flush_timer_.after(gathering_time, [this] { flush(); });
}

void StateTracker::flush() {
  if (!std::exchange(changed_, false)) return;
  flush_timer_.after(republish_interval, [this] {
    changed_ = true;
    flush();
  });

  Observer& observer = context_.observer;
  if (std::exchange(record_changed_, false)) {
    if (seen_at_) *record_.mutable_seen_at() = to_timestamp(*seen_at_);
    store_observed(observed_, context_.clock, record_);
    observer.on_record(record_);
  }
  for (v1::Event& event : std::exchange(events_, {})) observer.on_event(std::move(event));
  if (std::exchange(sample_changed_, false)) {
    observer.on_sample(sample_of(state(), context_.clock.wall()));
  }
  showing_state_ = true;
  observer.on_state(record_.panel());
  showing_state_ = false;
}

}  // namespace panelfleet::panel
