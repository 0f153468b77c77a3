#pragma once

#include <filesystem>
#include <span>
#include <string_view>

#include "config/config.hpp"
#include "config/yaml.hpp"
#include "core/expected.hpp"

namespace panelfleet::config {

// One value of a config file, and what it takes to make sense of it.
struct ConfigValue {
  const YamlNode& node;
  const std::filesystem::path& folder;
  const ReadFile& read;
  // For a key that holds others, and so may have several.
  Problems& problems;
};

struct ConfigKey {
  // With its section, as `mqtt.url`.
  std::string_view name;
  Expected<> (*store)(Config& config, const ConfigValue& entry);
};

std::span<const ConfigKey> config_keys();

}  // namespace panelfleet::config
