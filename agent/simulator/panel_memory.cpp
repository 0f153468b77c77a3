#include "simulator/panel_memory.hpp"

#include <algorithm>

namespace panelfleet::simulator {
namespace {

Value factory_value(const v1::Profile::Setting& setting) {
  const std::string& name = setting.name();
  if (name == "source") return text_value("hdmi1");
  if (name == "power_on_state") return text_value("last");
  if (name == "hot_keys_enabled") return text_value("[]");
  if (name.starts_with("timer_")) return text_value(R"({"enabled":false})");
  if (setting.type() == v1::Profile::Setting::SWITCH) {
    return switch_value(name == "signal" || name == "wake_on_lan");
  }
  if (setting.type() == v1::Profile::Setting::CHOICE) return text_value(setting.options(0));
  const int middle = setting.min() + (setting.max() - setting.min()) / 2;
  return number_value(middle);
}

}  // namespace

PanelMemory::PanelMemory(const profiles::Profile& profile) : profile_(profile) {
  for (const profiles::Read& read : profile.reads()) {
    reports_.push_back(profile.framing().panel.report_mirrors_get ? read.request.data
                                                                  : protocol::Bytes());
    for (const profiles::Setting* setting : read.settings) {
      const auto& description = setting->description();
      const auto value = setting->parse_reading(factory_value(description));
      if (value) store(*setting, *value);
      if (!value && !description.options().empty()) {
        store(*setting, text_value(description.options(0)));
      }
    }
  }
  // So that Off is safe until a test makes it otherwise.
  if (const auto& standby = profile.network_standby())
    store(*standby->setting, standby->values.front());
}

void PanelMemory::restore_factory_settings(std::string_view group) {
  for (const profiles::Setting& setting : profile_.settings()) {
    const auto& description = setting.description();
    if (!description.writable() || (!group.empty() && group != description.group())) continue;
    unreported_.erase(&setting);
    if (description.readable()) store(setting.name(), factory_value(description));
    if (setting.name() == "aspect_ratio") aspect_ratios_.clear();
  }
}

void PanelMemory::store(const profiles::Setting& setting, const Value& value) {
  if (!setting.reads_back(value)) {
    unreported_[&setting] = value;
    return;
  }
  unreported_.erase(&setting);
  protocol::Bytes& data = reports_[index(*setting.read())];
  setting.report(value, data);
  if (profile_.framing().panel.report_mirrors_get) data.resize(setting.read()->request.data.size());
}

void PanelMemory::store(std::string_view name, const Value& value) {
  const profiles::Setting* setting = profile_.find(name);
  if (setting == nullptr) return;
  if (const auto parsed = setting->parse_reading(value)) store(*setting, *parsed);
}

void PanelMemory::overwrite_governed(const profiles::Setting& setting, const Value& value) {
  const std::string& name = setting.name();
  const auto& options = setting.description().options();
  const auto preset =
      static_cast<int>(std::ranges::find(options, value.string_value()) - options.begin());
  if (name == "picture_mode" || name == "user_profile") load_preset("picture", preset);
  if (name == "sound_mode" || name == "user_profile") load_preset("sound", preset);
  if (name == "aspect_ratio_window") choose_window(value.string_value());
}

void PanelMemory::load_preset(std::string_view group, int preset) {
  // A prime, so that neighbouring presets differ in every range.
  constexpr int stride = 13;
  for (const profiles::Setting& setting : profile_.settings()) {
    const auto& description = setting.description();
    if (description.type() != v1::Profile::Setting::NUMBER || description.group() != group)
      continue;
    const int span = description.max() - description.min() + 1;
    store(setting, number_value(description.min() + (preset + 1) * stride % span));
  }
}

void PanelMemory::choose_window(const std::string& window) {
  const profiles::Setting* ratio = profile_.find("aspect_ratio");
  if (ratio == nullptr) return;
  aspect_ratios_[recall("aspect_ratio_window").string_value()] = recall(ratio->name());
  const auto kept = aspect_ratios_.try_emplace(window, factory_value(ratio->description())).first;
  store(ratio->name(), kept->second);
}

void PanelMemory::limit_volume() {
  const Value limits = recall("volume_limits");
  if (!limits.has_struct_value()) return;
  const auto& limit = limits.struct_value().fields();
  store("volume",
        number_value(std::clamp(recall("volume").number_value(), limit.at("min").number_value(),
                                limit.at("max").number_value())));
}

std::optional<Value> PanelMemory::recall(const profiles::Setting& setting) const {
  if (const auto found = unreported_.find(&setting); found != unreported_.end()) {
    return found->second;
  }
  return setting.read() ? setting.decode(report(*setting.read())) : std::nullopt;
}

Value PanelMemory::recall(std::string_view name) const {
  const profiles::Setting* setting = profile_.find(name);
  return setting ? recall(*setting).value_or(Value()) : Value();
}

}  // namespace panelfleet::simulator
