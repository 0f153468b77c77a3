#include "homeassistant/entities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <optional>

#include "core/condition.hpp"

namespace panelfleet::homeassistant {
namespace {

using SettingInfo = v1::Profile::Setting;

// Home Assistant reads `none` in any letter case as unknown, so that choice needs another label.
constexpr std::string_view none_label = "(none)";

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

// `power_on_state` becomes `Power on state`.
std::string label_of(std::string name) {
  std::ranges::replace(name, '_', ' ');
  name.front() = static_cast<char>(std::toupper(name.front()));
  return name;
}

// The Jinja expression for a setting in a PanelState. What is absent gives None, and so unknown.
std::string reading_of(const std::string& name) {
  const bool has_own_field =
      is_one_of(name, {"source", "operating_hours", "model", "serial_number", "firmware"});
  return fmt::format("value_json.{}get('{}')", has_own_field ? "" : "get('settings', {}).", name);
}

// A template that renders `expression`, in which `v` is the reading.
std::string with_reading(const std::string& name, std::string_view expression) {
  return "{% set v = " + reading_of(name) + " %}{{ " + std::string(expression) + " }}";
}

Entity switch_entity(const SettingInfo& setting, bool writable) {
  Entity entity{.platform = writable ? "switch" : "binary_sensor"};
  entity.config["value_template"] =
      with_reading(setting.name(), "{true: 'ON', false: 'OFF'}.get(v)");
  return entity;
}

Entity choice_entity(const SettingInfo& setting, bool writable) {
  std::vector<std::string> labels(setting.options().begin(), setting.options().end());
  std::string shown = fmt::format("v if v in ['{}'] else None", fmt::join(labels, "', '"));
  Entity entity{.platform = writable ? "select" : "sensor"};
  if (const auto none = std::ranges::find(labels, "none"); none != labels.end()) {
    *none = none_label;
    shown = fmt::format("'{}' if v == 'none' else {}", none_label, shown);
    if (writable) entity.config["command_template"] = "{{ value.strip('()') }}";
  }
  if (!writable) entity.config["device_class"] = "enum";
  entity.config["options"] = boost::json::array(labels.begin(), labels.end());
  entity.config["value_template"] = with_reading(setting.name(), shown);
  return entity;
}

Entity number_entity(const SettingInfo& setting) {
  // Home Assistant would keep showing the old value in place of one that is out of range.
  const std::string shown =
      fmt::format("v if v is number and {} <= v <= {} else None", setting.min(), setting.max());
  Entity entity{.platform = "number"};
  entity.config["min"] = setting.min();
  entity.config["max"] = setting.max();
  set_if_known(entity.config, "unit_of_measurement", setting.unit());
  entity.config["value_template"] = with_reading(setting.name(), shown);
  return entity;
}

Entity measurement_entity(const SettingInfo& setting) {
  const bool hours = setting.name() == "operating_hours";
  Entity entity{.platform = "sensor"};
  if (hours) entity.config["device_class"] = "duration";
  if (setting.name().starts_with("co2") && setting.unit() == "ppm") {
    entity.config["device_class"] = "carbon_dioxide";
  }
  set_if_known(entity.config, "unit_of_measurement", hours ? "h" : setting.unit());
  entity.config["state_class"] = hours ? "total_increasing" : "measurement";
  entity.config["value_template"] = with_reading(setting.name(), "v");
  return entity;
}

Entity button_entity(const SettingInfo& setting) {
  Entity entity{.platform = "button"};
  entity.config["payload_press"] = "true";
  if (setting.name() == "reboot") entity.config["device_class"] = "restart";
  return entity;
}

// A record shows as its JSON. A state holds 255 characters.
Entity text_entity(const SettingInfo& setting) {
  const std::string_view shown = setting.type() == SettingInfo::TEXT
                                     ? "v[:255] if v else None"
                                     : "None if v is none else (v | tojson)[:255]";
  Entity entity{.platform = "sensor"};
  entity.config["value_template"] = with_reading(setting.name(), shown);
  return entity;
}

// What needs `force` gets no control, since one stray click or a broad automation would work it.
// Nor do texts and records, for which no control fits.
bool gets_control(const SettingInfo& setting) {
  if (!setting.writable() || setting.needs_force()) return false;
  if (setting.type() == SettingInfo::NUMBER) return setting.min() < setting.max();
  return setting.type() != SettingInfo::TEXT && setting.type() != SettingInfo::RECORD;
}

Entity entity_by_type(const SettingInfo& setting, bool writable) {
  switch (setting.type()) {
    case SettingInfo::SWITCH:
      return switch_entity(setting, writable);
    case SettingInfo::CHOICE:
      return choice_entity(setting, writable);
    case SettingInfo::NUMBER:
      return writable ? number_entity(setting) : measurement_entity(setting);
    case SettingInfo::ACTION:
      return button_entity(setting);
    default:
      return text_entity(setting);
  }
}

std::optional<Entity> setting_entity(const SettingInfo& setting) {
  const bool writable = gets_control(setting);
  if (!writable && (!setting.readable() || setting.on_demand())) return std::nullopt;

  Entity entity = entity_by_type(setting, writable);
  entity.name = setting.name();
  entity.writable = writable;
  entity.config["name"] = label_of(setting.name());
  if (!is_one_of(setting.name(), {"source", "volume", "mute"})) {
    entity.config["entity_category"] = writable ? "config" : "diagnostic";
  }
  if (!is_one_of(setting.name(), {"source", "volume", "operating_hours"})) {
    entity.config["enabled_by_default"] = false;
  }
  return entity;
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
  return "{{ {" + table +
         "}.get(value_json.get('link', '') ~ ' ' ~ value_json.get('power', '')) }}";
}

// On is also how a silent panel is woken, so the switch does not go away with the link.
Entity power_entity() {
  Entity entity{.platform = "switch", .name = "power", .writable = true, .available_offline = true};
  entity.config["name"] = "Power";
  entity.config["icon"] = "mdi:monitor";
  entity.config["value_template"] = power_template();
  entity.attributes =
      "{{ {'assumed': value_json.get('power_assumed', false), "
      "'schedule': value_json.get('schedule')} | tojson }}";
  return entity;
}

Entity temperature_entity(int sensor) {
  Entity entity{.platform = "sensor", .name = fmt::format("temperature_{}", sensor)};
  entity.config["name"] = sensor == 1 ? "Temperature" : label_of(entity.name);
  entity.config["entity_category"] = "diagnostic";
  entity.config["device_class"] = "temperature";
  entity.config["unit_of_measurement"] = "°C";
  entity.config["state_class"] = "measurement";
  entity.config["value_template"] =
      fmt::format("{{{{ value_json.get('temperatures_c', [])[{}] | default(None) }}}}", sensor - 1);
  return entity;
}

Entity condition_entity(const std::string& device_class, std::string_view value,
                        std::string attributes) {
  Entity entity{.platform = "binary_sensor",
                .name = device_class,
                .available_offline = true,
                .attributes = std::move(attributes)};
  entity.config["name"] = label_of(device_class);
  entity.config["entity_category"] = "diagnostic";
  entity.config["device_class"] = device_class;
  entity.config["value_template"] = value;
  return entity;
}

}  // namespace

void set_if_known(boost::json::object& object, std::string_view key, std::string_view text) {
  if (!text.empty()) object[key] = text;
}

std::string_view platform_of(std::string_view key) { return key.substr(0, key.find('-')); }

std::string temperature_key(int sensor) { return temperature_entity(sensor).key(); }

std::vector<Entity> panel_entities(const v1::Profile& profile, int sensors) {
  std::vector<Entity> entities{
      condition_entity(
          "problem",
          "{{ 'ON' if value_json.get('alerts') else 'OFF' if value_json.get('link') else None }}",
          "{{ {'alerts': value_json.get('alerts', [])} | tojson }}"),
      condition_entity(
          "connectivity",
          "{{ {'ONLINE': 'ON', 'ASLEEP': 'ON', 'OFFLINE': 'OFF'}.get(value_json.get('link')) }}",
          "{{ {'link': value_json.get('link')} | tojson }}")};
  for (const SettingInfo& setting : profile.settings()) {
    if (setting.name() == "power") {
      entities.push_back(power_entity());
    } else if (setting.name() == "temperatures_c") {
      // Where only some models have a sensor, it appears with its first reading.
      if (!setting.optional()) sensors = std::max(sensors, 1);
    } else if (auto entity = setting_entity(setting)) {
      entities.push_back(std::move(*entity));
    }
  }
  for (int sensor = 1; sensor <= sensors; ++sensor) entities.push_back(temperature_entity(sensor));
  return entities;
}

Entity agent_problem_entity() {
  return condition_entity("problem",
                          "{{ 'ON' if value_json.get('storage_fault') or "
                          "value_json.get('inventory_fault') or value_json.get('rival') or "
                          "value_json.get('schedule_faults') "
                          "else 'OFF' }}",
                          "{{ {'storage_fault': value_json.get('storage_fault'), "
                          "'inventory_fault': value_json.get('inventory_fault'), "
                          "'rival': value_json.get('rival')} | tojson }}");
}

Entity agent_connectivity_entity() {
  return condition_entity("connectivity", "{{ 'ON' if value == 'online' else 'OFF' }}", "");
}

}  // namespace panelfleet::homeassistant
