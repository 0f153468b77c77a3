#pragma once

#include <boost/json/value.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "panelfleet/v1/profile.pb.h"

namespace panelfleet::homeassistant {

// One component of a device, without the topics and ids that depend on where the device is.
struct Entity {
  std::string platform;
  std::string name;
  boost::json::object config;
  // It takes commands on `set/<name>`.
  bool writable = false;
  // It is of use while the panel is OFFLINE, so only the agent's absence makes it unavailable.
  bool available_offline = false;
  // Renders the JSON object of its attributes, if it has any.
  std::string attributes;

  // Names it within its device. A setting that changes platform becomes another entity.
  std::string key() const { return platform + "-" + name; }
};

// Leaves empty text out, which is how Home Assistant wants what is unknown.
void set_if_known(boost::json::object& object, std::string_view key, std::string_view text);

std::string_view platform_of(std::string_view key);
std::string temperature_key(int sensor);

// The entities of a panel that reports `sensors` temperatures. Their templates read a PanelState.
std::vector<Entity> panel_entities(const v1::Profile& profile, int sensors);

// Reads the agent's Health.
Entity agent_problem_entity();
// Reads the agent's `status`.
Entity agent_connectivity_entity();

}  // namespace panelfleet::homeassistant
