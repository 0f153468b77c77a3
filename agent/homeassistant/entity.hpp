#pragma once

#include <boost/json/value.hpp>
#include <string>
#include <string_view>

namespace panelfleet::homeassistant {

// One component of a device, without the topics and ids that depend on where the device is.
struct Entity {
  std::string platform;
  // The setting that it stands for. Give any other entity a name with a dash, which no setting has.
  std::string name;
  // Tells apart the entities of one setting on one platform.
  std::string variant;
  boost::json::object config;
  // It takes commands on `set/<name>`.
  bool writable = false;
  // It is of use while the panel is OFFLINE, so only the agent's absence makes it unavailable.
  bool available_offline = false;
  // Renders the JSON object of its attributes, if it has any.
  std::string attributes;

  // Names it within its device, and ends its unique id, so a released key must never change.
  std::string key() const;
};

std::string_view platform_of(std::string_view key);
std::string_view setting_of(std::string_view key);

// Leaves empty text out, which is how Home Assistant wants what is unknown.
void set_if_known(boost::json::object& object, std::string_view key, std::string_view text);

// A Jinja template that renders `expression`, in which `s` is the JSON message and `v` is `value`.
// A topic that has been cleared reads as `{}`. What renders as None shows as unknown.
std::string json_template(std::string_view expression, std::string_view value = {});

}  // namespace panelfleet::homeassistant
