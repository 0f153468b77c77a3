#pragma once

#include <optional>
#include <string>
#include <vector>

#include "panel/parts.hpp"

// The guards against an Off or a standby after which a panel could not be woken over LAN. Some
// families have a "network standby" setting, which keeps the LAN port working while they are off.
namespace panelfleet::panel {

// False only where the profile says that the family has none.
bool has_wake_on_lan(const profiles::Profile& profile);

// What `off_hazard` goes by: that setting and any `wake_on_lan`. Empty if the family has no such
// setting, or the panel is not reached by its LAN port.
std::vector<const profiles::Setting*> network_standby_settings(const PanelParts& parts);

// Why, by the last readings, Off would leave the panel with no way to wake, and the remedy.
std::optional<std::string> off_hazard(const PanelParts& parts);

// The same for standby. `wake_on_lan` is that setting's value, or null if it is not known.
std::optional<std::string> standby_hazard(const PanelParts& parts, const Value* wake_on_lan);

// To be added to the remedy for a panel that did not wake. Empty where there is no such setting.
std::string network_standby_advice(const profiles::Profile& profile, const Address& address);

}  // namespace panelfleet::panel
