#pragma once

#include <optional>
#include <string>

#include "panel/conversation.hpp"

// Power is the one setting that can end the conversation, so it has procedures of its own.
namespace panelfleet::panel {

// Switches on and waits until the panel bears it out. A silent panel is sent the On frame and, over
// LAN, Wake-on-LAN to `mac`, again and again through the boot wait.
Task<Step> switch_on(Conversation& talk, const Context& context, std::string mac);

// Switches to OFF or STANDBY, unless the panel is there already. `hazard` says why that could
// strand the panel, and then nothing is sent.
Task<Step> switch_off(Conversation& talk, std::optional<std::string> hazard);

}  // namespace panelfleet::panel
