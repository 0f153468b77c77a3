#include "homeassistant/discovery.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "core/text.hpp"
#include "core/version.hpp"

namespace panelfleet::homeassistant {
namespace {

constexpr std::string_view config_suffix = "/config";

// An id in a topic may hold nothing but letters, digits, `_` and `-`.
std::string node_id(std::string_view base_topic, std::string_view site) {
  std::string id = fmt::format("{}_{}", base_topic, site);
  std::ranges::replace_if(id, [](unsigned char c) { return !std::isalnum(c) && c != '-'; }, '_');
  return id;
}

std::string_view area_of(const v1::Panel& row) {
  for (const std::string_view wanted : {"area", "room"}) {
    for (const auto& [header, value] : row.labels()) {
      if (fold(header) == wanted) return value;
    }
  }
  return {};
}

JsonObject device_message(const JsonObject& device) {
  JsonObject message;
  message.object("device", device)
      .object("origin", JsonObject().text("name", "Panelfleet").text("sw_version", version()));
  return message;
}

// The entity's own config, with what every component of the device `identifier` has.
JsonObject component(const Entity& entity, std::string_view identifier,
                     std::string_view state_topic) {
  JsonObject config = entity.config;
  config.text("platform", entity.platform)
      .text("unique_id", fmt::format("{}:{}", identifier, entity.key()));
  if (!entity.attributes.empty()) {
    config.text("json_attributes_topic", state_topic)
        .text("json_attributes_template", entity.attributes);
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
  take(sensors, std::max(sensors, state.temperatures_c_size()));
  return changed;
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

std::optional<std::string> Discovery::object_in(std::string_view topic) const {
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
  const Entity problem = agent_problem_entity();
  const Entity connectivity = agent_connectivity_entity();

  JsonObject device;
  device.texts("identifiers", std::array{id})
      .text("name", "Panelfleet " + site_)
      .text("model", "Panelfleet agent")
      .text("sw_version", version());
  JsonObject components;
  components
      .object(problem.key(), component(problem, id, health)
                                 .text("state_topic", health)
                                 .objects("availability", std::array{agent_availability()}))
      .object(connectivity.key(), component(connectivity, id, status).text("state_topic", status));
  return device_message(device).object("components", components).str();
}

std::string Discovery::payload(const Device& device, const Keys& retired) const {
  const std::string id = identifier(panel_object(device.panel));
  const std::string panel_topic = fmt::format("{}/panel/{}", site_topic_, device.panel);
  const std::string state_topic = panel_topic + "/state";
  const std::array availability{agent_availability(),
                                JsonObject().text("topic", panel_topic + "/availability")};

  JsonObject components;
  for (const Entity& entity : panel_entities(*device.profile, device.sensors)) {
    JsonObject config = component(entity, id, state_topic);
    if (entity.writable) {
      config.text("command_topic", panel_topic + "/set/" + entity.name).number("qos", 1);
    }
    if (entity.outlives_link) config.objects("availability", std::span(availability).first(1));
    components.object(entity.key(), config);
  }
  for (const std::string& key : retired) {
    components.object(key, JsonObject().text("platform", platform_of(key)));
  }

  // No `connections`: the panels of a chain share a MAC, and would become one device.
  JsonObject identity;
  identity.texts("identifiers", std::array{id})
      .text("via_device", identifier(agent_object))
      .text("name", device.name)
      .text("suggested_area", device.area)
      .text("manufacturer", device.profile->vendor())
      .text("model", device.model)
      .text("model_id", device.profile->name())
      .text("serial_number", device.serial_number)
      .text("sw_version", device.firmware);
  return device_message(identity)
      .text("state_topic", state_topic)
      .objects("availability", availability)
      .text("availability_mode", "all")
      .object("components", components)
      .str();
}

// No name holds a slash or a colon, so ids made with them cannot collide.
std::string Discovery::identifier(std::string_view object) const {
  return fmt::format("{}/{}", site_topic_, object);
}

// A bridge that is cut leaves `0` in the status, which Home Assistant would otherwise ignore.
JsonObject Discovery::agent_availability() const {
  return JsonObject()
      .text("topic", site_topic_ + "/status")
      .text("value_template", "{{ value if value == 'online' else 'offline' }}");
}

Keys keys_of(const Device& device) {
  Keys keys;
  for (const Entity& entity : panel_entities(*device.profile, device.sensors)) {
    keys.insert(entity.key());
  }
  return keys;
}

// Users' text cannot pass for either marker, since its quotes are escaped.
Keys keys_in(std::string_view payload) {
  constexpr std::string_view marker = R"("unique_id":")";
  Keys keys;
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
