#pragma once

#include <optional>
#include <string>

#include "panel/parts.hpp"

// The guard for families with a setting that keeps the LAN port working while the panel is off.
namespace panelfleet::panel {

// That setting. Null if the family has none, or the panel is not reached by its LAN port.
const profiles::Setting* network_standby_setting(const PanelParts& parts);

// Why, by the last readings, Off would leave the panel with no way to wake, and the remedy.
std::optional<std::string> network_standby_hazard(const PanelParts& parts);

// To be added to the remedy for a panel that did not wake. Empty where there is no such setting.
std::string network_standby_advice(const profiles::Profile& profile, const Address& address);

}  // namespace panelfleet::panel
