#pragma once

#include <string>

#include "core/time.hpp"
#include "core/value.hpp"
#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/query.pb.h"
#include "profiles/profile.hpp"

namespace panelfleet::panel {

// Puts a reading other than power in its own field of the state, or else among the settings.
void show_reading(v1::PanelState& state, const std::string& name, const Value& value);

// Whether its readings are kept as samples, rather than its changes as events.
inline bool is_measurement(const profiles::Setting& setting) {
  return setting.cadence() == profiles::Cadence::health && !setting.description().writable();
}

v1::Sample sample_of(const v1::PanelState& state, WallTime at);

int peak_temperature(const Value& temperatures);

}  // namespace panelfleet::panel
