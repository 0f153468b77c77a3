#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "homeassistant/setting_entities.hpp"

namespace panelfleet::homeassistant {

// All that a panel's discovery message depends on.
struct Device {
  std::string panel;
  std::string name;
  std::string area;
  const v1::Profile* profile = nullptr;
  std::string model;
  std::string serial_number;
  std::string firmware;
  Extras extras;

  // Takes in a panel's row and state, and says whether its message changes. What the panel has
  // once reported stays until it reports otherwise, so that an outage removes nothing.
  bool update(const v1::Panel& row, const v1::Profile& family, const v1::PanelState& state);
};

// Components by Entity::key.
using ComponentKeys = std::set<std::string>;

// The topics and payloads of one site's device discovery. A device's object id is the part of its
// topic that tells it from the site's other devices.
class Discovery {
 public:
  static constexpr std::string_view agent_object = "agent";
  static std::string panel_object(std::string_view panel);

  Discovery(std::string_view prefix, std::string_view base_topic, std::string site);

  std::string topic(std::string_view object) const;
  // Nothing unless the topic is one of this site's.
  std::optional<std::string> parse_object_id(std::string_view topic) const;

  std::string agent_payload() const;
  // Home Assistant removes the components in `retired`. Leaving one out would remove nothing.
  std::string payload(const Device& device, const ComponentKeys& retired = {}) const;

 private:
  std::string identifier(std::string_view object) const;

  std::string site_;
  std::string site_topic_;
  std::string node_topic_;
};

ComponentKeys component_keys(const Device& device);

// These two read payloads of this or an earlier run. They search instead of parsing, because the
// broker hands over the whole site's at once.
ComponentKeys scan_component_keys(std::string_view payload);
bool has_profile(std::string_view payload, const v1::Profile& profile);

}  // namespace panelfleet::homeassistant
