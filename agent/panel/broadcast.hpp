#pragma once

#include <optional>

#include "panel/conversation.hpp"

namespace panelfleet::panel {

// Why the plan cannot be sent to a whole line of such panels with one frame a value.
std::optional<profiles::Rejection> broadcast_rejection(const Plan& plan,
                                                       const profiles::Profile& profile);

// Sends the plan's broadcast, or waits while another panel does. Returns whether it went out.
Task<bool> join_broadcast(Conversation& talk);

}  // namespace panelfleet::panel
