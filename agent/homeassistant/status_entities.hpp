#pragma once

#include <vector>

#include "homeassistant/entity.hpp"

// The entities that tell what the agent knows and does, whatever the profile.
namespace panelfleet::homeassistant {

// Problems, failures, schedules and holds. They read a PanelState.
std::vector<Entity> panel_status_entities();

// Reads the agent's Health.
Entity agent_problem_entity();
// Reads the agent's `status`.
Entity agent_connectivity_entity();

}  // namespace panelfleet::homeassistant
