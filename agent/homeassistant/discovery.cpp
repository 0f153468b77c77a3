#include "homeassistant/discovery.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/json/serialize.hpp>
#include <cctype>

#include "core/text.hpp"
#include "core/version.hpp"
#include "homeassistant/status_entities.hpp"

namespace panelfleet::homeassistant {
namespace {

// Its objects keep their keys in order, unlike Protobuf's Struct. Only a payload that is the same
// each time can be recognised when it comes back from the broker.
namespace json = boost::json;

constexpr std::string_view config_suffix = "/config";

// An id in a topic may hold nothing but letters, digits, `_` and `-`.
std::string node_id(std::string_view base_topic, std::string_view site) {
  std::string id = fmt::format("{}_{}", base_topic, site);
  std::ranges::replace_if(id, [](unsigned char c) { return !std::isalnum(c) && c != '-'; }, '_');
  return id;
}

// From the narrowest place that the row names.
std::string_view area_of(const v1::Panel& row) {
  for (const std::string_view wanted : {"area", "room", "raum", "location", "standort"}) {
    for (const auto& [header, value] : row.labels()) {
      if (!value.empty() && fold(header) == wanted) return value;
    }
  }
  return {};
}

std::vector<Entity> entities_of(const Device& device) {
  std::vector<Entity> entities = setting_entities(*device.profile, device.extras);
  std::ranges::move(panel_status_entities(), std::back_inserter(entities));
  return entities;
}

json::object origin() { return {{"name", "Panelfleet"}, {"sw_version", version()}}; }

// A bridge that is cut leaves `0` in the status, which Home Assistant would otherwise ignore.
json::object agent_availability(const std::string& site_topic) {
  return {{"topic", site_topic + "/status"},
          {"value_template", "{{ value if value == 'online' else 'offline' }}"}};
}

// Adds to the entity's own config what every component of the device `identifier` has.
json::object& add_component(json::object& components, const Entity& entity,
                            std::string_view identifier, std::string_view state_topic) {
  json::object& config = components[entity.key()].emplace_object() = entity.config;
  config["platform"] = entity.platform;
  config["unique_id"] = fmt::format("{}:{}", identifier, entity.key());
  if (!entity.attributes.empty()) {
    config["json_attributes_topic"] = state_topic;
    config["json_attributes_template"] = entity.attributes;
  }
  return config;
}

}  // namespace

bool Device::update(const v1::Panel& row, const v1::Profile& family, const v1::PanelState& state) {
  bool changed = profile != &family;
  if (changed) *this = {.panel = row.id(), .profile = &family};

  const auto take = [&changed](auto& field, const auto& value) {
    if (field == value) return;
    field = value;
    changed = true;
  };
  take(name, row.name().empty() ? row.id() : row.name());
  take(area, area_of(row));
  if (!state.model().empty()) take(model, state.model());
  if (!state.serial_number().empty()) take(serial_number, state.serial_number());
  if (!state.firmware().empty()) take(firmware, state.firmware());
  const size_t known = extras.size();
  add_extras(extras, family, state);
  return changed || extras.size() > known;
}

std::string Discovery::panel_object(std::string_view panel) {
  return fmt::format("panel-{}", panel);
}

Discovery::Discovery(std::string_view prefix, std::string_view base_topic, std::string site)
    : site_(std::move(site)),
      site_topic_(fmt::format("{}/{}", base_topic, site_)),
      node_topic_(fmt::format("{}/device/{}/", prefix, node_id(base_topic, site_))) {}

std::string Discovery::topic(std::string_view object) const {
  return fmt::format("{}{}{}", node_topic_, object, config_suffix);
}

std::optional<std::string> Discovery::parse_object_id(std::string_view topic) const {
  if (!topic.starts_with(node_topic_)) return std::nullopt;
  topic.remove_prefix(node_topic_.size());
  if (!topic.ends_with(config_suffix)) return std::nullopt;
  topic.remove_suffix(config_suffix.size());
  return std::string(topic);
}

std::string Discovery::agent_payload() const {
  const std::string id = identifier(agent_object);
  const std::string health = site_topic_ + "/health";
  const std::string status = site_topic_ + "/status";

  json::object components;
  json::object& problem = add_component(components, agent_problem_entity(), id, health);
  problem["state_topic"] = health;
  problem["availability"] = json::array{agent_availability(site_topic_)};
  add_component(components, agent_connectivity_entity(), id, status)["state_topic"] = status;

  const json::object device{{"identifiers", json::array{id}},
                            {"name", "Panelfleet " + site_},
                            {"model", "Panelfleet agent"},
                            {"sw_version", version()}};
  return serialize(json::object{
      {"device", device}, {"origin", origin()}, {"components", std::move(components)}});
}

std::string Discovery::payload(const Device& device, const ComponentKeys& retired) const {
  const std::string id = identifier(panel_object(device.panel));
  const std::string panel_topic = fmt::format("{}/panel/{}", site_topic_, device.panel);
  const std::string state_topic = panel_topic + "/state";
  const json::object agent_online = agent_availability(site_topic_);
  const json::object panel_online{{"topic", panel_topic + "/availability"}};

  json::object components;
  for (const Entity& entity : entities_of(device)) {
    json::object& config = add_component(components, entity, id, state_topic);
    if (entity.writable) {
      config["command_topic"] = panel_topic + "/set/" + entity.name;
      config["qos"] = 1;
    }
    if (entity.available_offline) config["availability"] = json::array{agent_online};
  }
  for (const std::string& key : retired) components[key] = {{"platform", platform_of(key)}};

  // No `connections`: the panels of a chain share a MAC, and would become one device.
  json::object identity{{"identifiers", json::array{id}}, {"via_device", identifier(agent_object)}};
  set_if_known(identity, "name", device.name);
  set_if_known(identity, "suggested_area", device.area);
  set_if_known(identity, "manufacturer", device.profile->vendor());
  set_if_known(identity, "model", device.model);
  set_if_known(identity, "model_id", device.profile->name());
  set_if_known(identity, "serial_number", device.serial_number);
  set_if_known(identity, "sw_version", device.firmware);
  return serialize(json::object{{"device", std::move(identity)},
                                {"origin", origin()},
                                {"state_topic", state_topic},
                                {"availability", json::array{agent_online, panel_online}},
                                {"availability_mode", "all"},
                                {"components", std::move(components)}});
}

// No name holds a slash or a colon, so ids made with them cannot collide.
std::string Discovery::identifier(std::string_view object) const {
  return fmt::format("{}/{}", site_topic_, object);
}

ComponentKeys component_keys(const Device& device) {
  ComponentKeys keys;
  for (const Entity& entity : entities_of(device)) {
    keys.insert(entity.key());
  }
  return keys;
}

// Users' text cannot pass for either marker, since its quotes are escaped.
ComponentKeys scan_component_keys(std::string_view payload) {
  constexpr std::string_view marker = R"("unique_id":")";
  ComponentKeys keys;
  for (size_t at = payload.find(marker); at != std::string_view::npos; at = payload.find(marker)) {
    payload.remove_prefix(at + marker.size());
    const std::string_view id = payload.substr(0, payload.find('"'));
    const size_t colon = id.rfind(':');
    if (colon != std::string_view::npos) keys.emplace(id.substr(colon + 1));
  }
  return keys;
}

bool has_profile(std::string_view payload, const v1::Profile& profile) {
  return payload.contains(fmt::format(R"("model_id":"{}")", profile.name()));
}

}  // namespace panelfleet::homeassistant
