#pragma once

#include <filesystem>

#include "config/config.hpp"

namespace panelfleet::up {

// Reads the file of `up --config`, which must leave out the keys that `up` sets itself. An empty
// path gives the defaults, among which the inventory is editable.
Expected<config::Config> load_config(const std::filesystem::path& file);

}  // namespace panelfleet::up
