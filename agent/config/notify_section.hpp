#pragma once

#include "config/config_keys.hpp"
#include "core/notify_options.hpp"

namespace panelfleet::config {

// Reads the `notify` section, and adds what is wrong with it to `section.problems`. No problem
// repeats a secret URL.
NotifyOptions read_notify_section(const ConfigValue& section);

}  // namespace panelfleet::config
