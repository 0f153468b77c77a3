#pragma once

#include <string>
#include <vector>

#include "site/fleet.hpp"

// The checks that a command passes as a whole, before any panel is asked.
namespace panelfleet::site {

// Fails unless the command has exactly one action, and only the options that go with it.
Expected<> check_shape(const v1::Command& command, WallTime now);

// The name of the action of a command that has passed that check.
std::string action_of(const v1::Command& command);

// It has a target, as opposed to an edit of a schedule or policy.
bool is_for_panels(const v1::Command& command);

// It edits the inventory, or searches for panels.
bool is_for_inventory(const v1::Command& command);

// Checks the shape and the target, and returns the panels that are owed a result. An id that the
// site lacks is owed one too, and matching nothing is an error, unless it went to all sites.
Expected<std::vector<std::string>> targeted_panels(const v1::Command& command, const Fleet& fleet,
                                                   bool to_all_sites, WallTime now);

}  // namespace panelfleet::site
