#include "homeassistant/setting_entities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/json/serialize.hpp>

#include "core/condition.hpp"
#include "core/text.hpp"
#include "homeassistant/entity.hpp"

namespace panelfleet::homeassistant {
namespace {

using SettingInfo = v1::Profile::Setting;
using Texts = google::protobuf::RepeatedPtrField<std::string>;

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

const google::protobuf::FieldDescriptor* own_field(const std::string& name) {
  if (!is_one_of(name, {"source", "operating_hours", "model", "serial_number", "firmware"})) {
    return nullptr;
  }
  return v1::PanelState::descriptor()->FindFieldByName(name);
}

bool has_reading(const v1::PanelState& state, const std::string& name) {
  const auto* field = own_field(name);
  if (field == nullptr) return state.settings().contains(name);
  return v1::PanelState::GetReflection()->HasField(state, field);
}

// The Jinja expression for a setting in a PanelState.
std::string reading_of(const std::string& name) {
  if (name == "source") return "s.get('source', s.get('last_source'))";
  return fmt::format("s.{}get('{}')", own_field(name) != nullptr ? "" : "get('settings', {}).",
                     name);
}

// An entity whose state is `shown`, a Jinja expression in which `v` is the reading.
Entity reading_entity(std::string platform, const SettingInfo& setting, std::string_view shown) {
  Entity entity{.platform = std::move(platform)};
  entity.config["value_template"] = json_template(shown, reading_of(setting.name()));
  return entity;
}

// Shows each of a setting's options as one of `texts`, which reach the templates as JSON strings.
Entity choice_entity(const SettingInfo& setting, bool writable, const Texts& texts) {
  boost::json::array options;
  boost::json::object text_by_name;
  boost::json::object name_by_text;
  bool plain = true;
  for (int i = 0; i < texts.size(); ++i) {
    const std::string& name = setting.options(i);
    // Home Assistant reads `none` in any letter case as unknown.
    std::string text = fold(texts[i]) == "none" ? "(" + texts[i] + ")" : texts[i];
    if (name_by_text.contains(text)) text += " (" + name + ")";
    plain &= text == name;
    options.emplace_back(text);
    text_by_name[name] = text;
    name_by_text[text] = name;
  }
  Entity entity = reading_entity(writable ? "select" : "sensor", setting,
                                 plain ? fmt::format("v if v in {} else None", serialize(options))
                                       : serialize(text_by_name) + ".get(v)");
  entity.config["options"] = std::move(options);
  if (!writable) entity.config["device_class"] = "enum";
  if (writable && !plain) {
    entity.config["command_template"] = "{{ " + serialize(name_by_text) + "[value] }}";
  }
  return entity;
}

Entity number_entity(const SettingInfo& setting) {
  // Home Assistant would keep showing the old value in place of one that is out of range.
  Entity entity = reading_entity(
      "number", setting,
      fmt::format("v if v is number and {} <= v <= {} else None", setting.min(), setting.max()));
  entity.config["min"] = setting.min();
  entity.config["max"] = setting.max();
  set_if_known(entity.config, "unit_of_measurement", setting.unit());
  return entity;
}

Entity measurement_entity(const SettingInfo& setting) {
  const bool hours = setting.name() == "operating_hours";
  Entity entity = reading_entity("sensor", setting, "v");
  if (hours) entity.config["device_class"] = "duration";
  if (setting.name().starts_with("co2") && setting.unit() == "ppm") {
    entity.config["device_class"] = "carbon_dioxide";
  }
  set_if_known(entity.config, "unit_of_measurement", hours ? "h" : setting.unit());
  entity.config["state_class"] = hours ? "total_increasing" : "measurement";
  return entity;
}

Entity action_entity(const SettingInfo& setting) {
  Entity entity{.platform = "button"};
  entity.config["payload_press"] = "true";
  if (setting.name() == "reboot") entity.config["device_class"] = "restart";
  return entity;
}

// The entity that has the setting's plain key.
Entity main_entity(const SettingInfo& setting, bool writable) {
  switch (setting.type()) {
    case SettingInfo::SWITCH:
      return reading_entity(writable ? "switch" : "binary_sensor", setting,
                            "{true: 'ON', false: 'OFF'}.get(v)");
    case SettingInfo::CHOICE:
      return choice_entity(setting, writable, setting.options());
    case SettingInfo::NUMBER:
      return writable ? number_entity(setting) : measurement_entity(setting);
    case SettingInfo::ACTION:
      return action_entity(setting);
    case SettingInfo::TEXT:  // A state holds 255 characters.
      return reading_entity("sensor", setting, "v[:255] if v else None");
    default:
      return reading_entity("sensor", setting, "None if v is none else (v | tojson)[:255]");
  }
}

// What people get in place of the main entity, where that would show raw names or never a value.
// Home Assistant has no labels for an MQTT entity's options, so the labelled one is an entity of
// its own, and automations that were written with the names go on using the main one.
std::vector<Entity> entities_for_people(const SettingInfo& setting, bool writable) {
  std::vector<Entity> entities;
  const auto add_button = [&](const std::string& value, const std::string& label) {
    Entity& button = entities.emplace_back(Entity{.platform = "button", .variant = value});
    button.config["name"] = setting.label() + ": " + label;
    button.config["payload_press"] = value;
  };
  constexpr int max_buttons = 16;
  if (setting.readable()) {
    if (!std::ranges::equal(setting.options(), setting.option_labels())) {
      entities.push_back(choice_entity(setting, writable, setting.option_labels()));
      entities.back().variant = "labelled";
      entities.back().config["name"] = setting.label();
    }
  } else if (setting.type() == SettingInfo::CHOICE) {
    for (int i = 0; i < setting.options_size(); ++i) {
      add_button(setting.options(i), setting.option_labels(i));
    }
  } else if (setting.type() == SettingInfo::NUMBER &&
             int64_t{setting.max()} - setting.min() < max_buttons) {
    for (int64_t n = setting.min(); n <= setting.max(); ++n) {
      add_button(std::to_string(n), std::to_string(n));
    }
  }
  return entities;
}

// What needs `force` gets no control, since one stray click or a broad automation would work it.
// Nor do texts and records, for which no control fits.
bool gets_control(const SettingInfo& setting) {
  if (!setting.writable() || setting.needs_force()) return false;
  if (setting.type() == SettingInfo::NUMBER) return setting.min() < setting.max();
  return setting.type() != SettingInfo::TEXT && setting.type() != SettingInfo::RECORD;
}

// Those that have one are the everyday controls, which stand at the top of a device's page.
std::string_view icon_of(std::string_view name) {
  if (name == "source") return "mdi:video-input-hdmi";
  if (name == "volume") return "mdi:volume-high";
  return name == "mute" ? "mdi:volume-off" : "";
}

void add_setting(std::vector<Entity>& entities, const SettingInfo& setting) {
  const bool writable = gets_control(setting);
  if (!writable && (!setting.readable() || setting.on_demand())) return;

  const std::string_view icon = icon_of(setting.name());
  const bool everyday = !icon.empty();
  const bool enabled = everyday || is_one_of(setting.name(), {"operating_hours", "co2_ppm"});
  const auto add = [&](Entity entity, bool enable) {
    entity.name = setting.name();
    entity.writable = writable;
    set_if_known(entity.config, "icon", icon);
    if (!everyday) entity.config["entity_category"] = writable ? "config" : "diagnostic";
    if (!enable) entity.config["enabled_by_default"] = false;
    entities.push_back(std::move(entity));
  };
  std::vector<Entity> for_people = entities_for_people(setting, writable);
  Entity main = main_entity(setting, writable);
  main.config["name"] = for_people.empty() ? setting.label() : setting.label() + " (raw)";
  add(std::move(main), enabled && for_people.empty());
  for (Entity& entity : for_people) add(std::move(entity), enabled);
}

// A template cannot call `condition_of`, so it looks up the answer for each link and power.
std::string power_template() {
  using v1::PanelState;
  std::string table;
  PanelState state;
  for (int link = 0; link <= PanelState::Link_MAX; ++link) {
    for (int power = 0; power <= PanelState::Power_MAX; ++power) {
      state.set_link(static_cast<PanelState::Link>(link));
      state.set_power(static_cast<PanelState::Power>(power));
      const v1::Condition condition = condition_of(state);
      if (!is_power_known(condition)) continue;
      table += fmt::format("'{} {}': '{}', ", link == 0 ? "" : PanelState::Link_Name(link),
                           power == 0 ? "" : PanelState::Power_Name(power),
                           v1::Condition::Kind_Name(condition.kind()));
    }
  }
  return json_template("{" + table + "}.get(s.get('link', '') ~ ' ' ~ s.get('power', ''))");
}

// On is also how a silent panel is woken, so the switch does not go away with the link.
Entity power_entity(const SettingInfo& setting) {
  Entity entity{.platform = "switch", .name = "power", .writable = true, .available_offline = true};
  entity.config["name"] = setting.label();
  entity.config["icon"] = "mdi:monitor";
  // Home Assistant then marks the state as assumed, and offers both On and Off whatever it is.
  if (!setting.readable()) entity.config["optimistic"] = true;
  entity.config["value_template"] = power_template();
  entity.attributes = json_template(
      "{'assumed': s.get('power_assumed', false), 'schedule': s.get('schedule'), "
      "'maintenance': 'maintenance' in s} | tojson");
  return entity;
}

std::string temperature_name(int sensor) { return fmt::format("temperature_{}", sensor); }

Entity temperature_entity(int sensor) {
  Entity entity{.platform = "sensor", .name = temperature_name(sensor)};
  entity.config["name"] = sensor == 1 ? "Temperature" : fmt::format("Temperature {}", sensor);
  entity.config["entity_category"] = "diagnostic";
  entity.config["device_class"] = "temperature";
  entity.config["unit_of_measurement"] = "°C";
  entity.config["state_class"] = "measurement";
  entity.config["value_template"] =
      json_template(fmt::format("s.get('temperatures_c', [])[{}] | default(None)", sensor - 1));
  return entity;
}

bool is_extra(const SettingInfo& setting) {
  return setting.readable() && (setting.optional() || setting.on_demand());
}

}  // namespace

void add_extras(Extras& extras, const v1::Profile& profile, const v1::PanelState& state) {
  for (const SettingInfo& setting : profile.settings()) {
    if (is_extra(setting) && has_reading(state, setting.name())) extras.insert(setting.name());
  }
  for (int sensor = 1; sensor <= state.temperatures_c_size(); ++sensor) {
    extras.insert(temperature_name(sensor));
  }
}

std::vector<Entity> setting_entities(const v1::Profile& profile, const Extras& extras) {
  std::vector<Entity> entities;
  for (const SettingInfo& setting : profile.settings()) {
    if (setting.name() == "power") {
      entities.push_back(power_entity(setting));
    } else if (setting.name() == "temperatures_c") {
      int sensor = 1;
      if (!setting.optional()) entities.push_back(temperature_entity(sensor++));
      while (extras.contains(temperature_name(sensor))) {
        entities.push_back(temperature_entity(sensor++));
      }
    } else if (!is_extra(setting) || extras.contains(setting.name())) {
      add_setting(entities, setting);
    }
  }
  return entities;
}

}  // namespace panelfleet::homeassistant
