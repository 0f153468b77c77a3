// What a panel is and does. panel_replies.cpp has how it talks.

#include "simulator/simulated_panel.hpp"

#include <algorithm>
#include <cmath>

#include "panelfleet/v1/profile_file.pb.h"

namespace panelfleet::simulator {
namespace {

using DeclaredStandby = v1::ProfileFile::NetworkStandby;

bool takes_wake_on_lan(const profiles::Profile& profile, const PanelMemory& memory) {
  if (profile.file().network_standby().wake_on_lan() == DeclaredStandby::ABSENT) return false;
  const Value enabled = memory.recall("wake_on_lan");
  return !enabled.has_bool_value() || enabled.bool_value();
}

// FNV-1a, since std::hash may differ between builds.
uint64_t seed_of(std::string_view id) {
  uint64_t hash = 0xCBF29CE484222325;
  for (const char letter : id) hash = (hash ^ static_cast<uint8_t>(letter)) * 0x100000001B3;
  return hash;
}

}  // namespace

SimulatedPanel::SimulatedPanel(Clock& clock, const profiles::Profile& profile,
                               profiles::Medium medium, Options options,
                               std::function<void()> on_power)
    : clock_(clock),
      profile_(profile),
      medium_(medium),
      options_(std::move(options)),
      on_power_(std::move(on_power)),
      seed_(seed_of(options_.id)),
      memory_(profile),
      own_clock_(clock, memory_,
                 [this](bool on, const Value& source) {
                   switch_to(on ? Power::on : Power::standby);
                   memory_.store("source", source);
                 }),
      lit_time_at_(clock.now()) {
  invent_identity();
  memory_.store("power", text_value("on"));
  if (options_.recording) load(*options_.recording);
}

void SimulatedPanel::load(const Recording& recording) {
  for (const profiles::Read& read : profile_.reads()) {
    const Recording::Answer* answer = recording.find(read.request);
    memory_.store(read, answer ? answer->report.value_or(protocol::Bytes()) : protocol::Bytes());
  }
  faults_.set_variant(recording.variant);
  mac_ = parse_mac(memory_.recall("mac_address").string_value()).value_or(mac_);
  const std::string power = memory_.recall("power").string_value();
  if (power == "OFF") power_ = Power::off;
  if (power == "STANDBY") power_ = Power::standby;
  recorded_power_ = power_;
}

void SimulatedPanel::invent_identity() {
  mac_[0] = 0x02;  // Locally administered.
  for (size_t i = 1; i < mac_.size(); ++i)
    mac_.at(i) = static_cast<uint8_t>(seed_ >> (8 * (i - 1)));

  const v1::Profile& family = profile_.description();
  const std::string model = family.models().empty() ? family.name() : family.models(0);
  const std::initializer_list<std::pair<const char*, std::string>> identity{
      {"brand", family.vendor()},
      {"model", model},
      {"serial_number", fmt::format("SIM{:011}", seed_ % 100'000'000'000)},
      {"firmware", "01.02.00"},  // For a family that can say only digits.
      {"firmware", "V1.02"},
      {"lan_firmware", "V1.02"},
      {"mac_address", to_string(mac_)},
      {"active_mac_address", to_string(mac_)},
      {"ip_address", "127.0.0.1"},
      {"subnet_mask", "255.0.0.0"},
      {"default_gateway", "127.0.0.1"},
      {"primary_dns", "127.0.0.1"},
      {"secondary_dns", "0.0.0.0"}};
  for (const auto& [name, text] : identity) memory_.store(name, text_value(text));

  // Counted from a fixed day, so that the hours do not fall when the simulator is restarted.
  constexpr std::chrono::sys_days installed(std::chrono::year(2026) / 1 / 1);
  const Duration age = std::max<Duration>(clock_.wall() - installed, 0s);
  lit_time_ = std::chrono::minutes(seed_ % 300'000) + age % 60'000h;
}

// Brings what moves by itself up to date.
void SimulatedPanel::measure() {
  if (options_.recording) return;
  const Instant now = clock_.now();
  if (power_ == Power::on) lit_time_ += std::chrono::floor<Duration>(now - lit_time_at_);
  lit_time_at_ = now;
  const int64_t hours = lit_time_ / 1h;
  memory_.store("operating_hours", number_value(static_cast<double>(hours)));

  const std::chrono::duration<double> time = now.time_since_epoch();
  const double drift = std::sin(time / 100s + static_cast<double>(seed_ % 628) / 100);
  memory_.store("co2_ppm", number_value(std::round(650 + 150 * drift)));
  own_clock_.show();
  if (temperature_pinned_) return;

  const double usual = (power_ == Power::on ? 38 : 24) + static_cast<double>(seed_ % 6);
  Value sensors;
  for (const double warmer : {0, 3}) {
    sensors.mutable_list_value()->add_values()->set_number_value(
        std::round(usual + warmer + 3 * drift));
  }
  memory_.store("temperatures_c", sensors);
}

bool SimulatedPanel::on_network() const {
  if (power_ == Power::standby || power_before_cut_) return false;
  if (power_ == Power::on || power_ == recorded_power_) return true;
  const auto& standby = profile_.network_standby();
  const auto kept = standby ? memory_.recall(*standby->setting) : std::nullopt;
  if (kept && !standby->is_kept_by(*kept)) return false;
  if (profile_.file().network_standby().wake_on_lan() == DeclaredStandby::NEEDED &&
      !takes_wake_on_lan(profile_, memory_)) {
    return false;
  }
  return faults_.when_off() <= v1::Faults::ANSWERS;
}

void SimulatedPanel::wake_on_lan() {
  ++wake_packets_;
  if (on_network() || faults_.when_off() == v1::Faults::NEVER_WAKES || faults_.silent()) return;
  if (takes_wake_on_lan(profile_, memory_)) switch_to(Power::on);
}

void SimulatedPanel::set_mains(bool present) {
  if (present == !power_before_cut_) return;
  if (!present) {
    const Power before = power_;
    switch_to(Power::off);
    power_before_cut_ = before;
  } else {
    Power power = *std::exchange(power_before_cut_, std::nullopt);
    if (faults_.has_on_with_mains()) power = faults_.on_with_mains() ? Power::on : Power::off;
    if (faults_.forgets_settings()) {
      memory_.restore_factory_settings();
      own_clock_.take_settings();
    }
    switch_to(power);
    boot();
  }
  on_power_();
}

Expected<> SimulatedPanel::change(std::string_view name, const Value& value) {
  const profiles::Setting* setting = profile_.find(name);
  if (setting == nullptr) return fail("{} has no setting {}", profile_.name(), name);
  const auto parsed = setting->parse_reading(value);
  if (!parsed) return std::unexpected(parsed.error());

  measure();
  temperature_pinned_ |= name == "temperatures_c";
  if (name == "operating_hours") {
    lit_time_ = std::chrono::hours(static_cast<int64_t>(parsed->number_value()));
  }
  apply(*setting, *parsed);
  return {};
}

Value SimulatedPanel::value(std::string_view name) {
  measure();
  return memory_.recall(name);
}

v1::SimulatorReply::Truth SimulatedPanel::truth() {
  measure();
  v1::SimulatorReply::Truth truth;
  truth.set_panel(id());
  for (const profiles::Setting& setting : profile_.settings()) {
    if (auto held = memory_.recall(setting)) (*truth.mutable_values())[setting.name()] = *held;
  }
  truth.mutable_sets()->Assign(sets_.begin(), sets_.end());
  truth.set_requests(requests_);
  truth.set_wake_packets(wake_packets_);
  truth.set_mac(to_string(mac_));
  truth.set_booting(booting());
  return truth;
}

void SimulatedPanel::apply(const profiles::Setting& setting, const Value& value) {
  const std::string& name = setting.name();
  const std::string& text = value.string_value();
  const bool about_time = setting.description().group() == "clock" || name == "factory_reset";
  if (about_time) own_clock_.show();
  if (faults_.presets_overwrite()) memory_.overwrite_governed(setting, value);

  if (name == "power") {
    const Power dark = text == "OFF" ? Power::off : Power::standby;
    begin_switch(text == "ON" ? Power::on : dark);
  } else if (name == "reboot") {
    switch_to(Power::on);
    boot();
  } else if (name == "key") {
    press(text);
  } else if (name.ends_with("_step")) {
    step(name.substr(0, name.rfind('_')), text == "up");
  } else if (name == "factory_reset") {
    memory_.restore_factory_settings();
    switch_to(Power::on);
  } else if (name.ends_with("_reset")) {
    memory_.restore_factory_settings(name == "screen_reset" ? "layout"
                                                            : name.substr(0, name.rfind('_')));
  } else if (setting.repeatable()) {
    memory_.store(setting, value);
  }
  if (faults_.presets_overwrite()) memory_.limit_volume();
  if (about_time) own_clock_.take_settings();
}

void SimulatedPanel::press(const std::string& key) {
  if (key == "power") switch_to(power_ == Power::on ? Power::off : Power::on);
  if (key == "volume_up" || key == "volume_down") step("volume", key == "volume_up");
  if (key == "mute" || key == "blank" || key == "freeze") {
    memory_.store(key, switch_value(!memory_.recall(key).bool_value()));
  }
}

void SimulatedPanel::step(std::string_view name, bool up) {
  memory_.store(name, number_value(memory_.recall(name).number_value() + (up ? 1 : -1)));
}

void SimulatedPanel::begin_switch(Power power) {
  const Duration delay(power == Power::on ? faults_.slow_on_ms() : faults_.slow_off_ms());
  if (delay == 0s || power == power_) {
    switch_to(power);
  } else if (!slow_switch_.pending()) {
    slow_switch_.after(delay, [this, power] { switch_to(power); });
  }
}

void SimulatedPanel::switch_to(Power power) {
  if (power_before_cut_) return;
  slow_switch_.cancel();
  if (power != power_) switched_at_ = clock_.now();
  measure();
  // In a family that has a standby too, Off only puts out the backlight.
  const profiles::Setting* setting = profile_.find("power");
  const bool has_standby = setting != nullptr && setting->parse_reading(text_value("standby"));
  const bool running = power_ == Power::on || (power_ == Power::off && has_standby);
  if (power == Power::on && !running) boot();
  if (power != Power::on) ready_at_ = Instant::min();
  power_ = power;
  const char* dark = power == Power::off ? "off" : "standby";
  memory_.store("power", text_value(power == Power::on ? "on" : dark));
  on_power_();
}

}  // namespace panelfleet::simulator
