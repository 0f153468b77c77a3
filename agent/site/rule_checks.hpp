#pragma once

#include <expected>
#include <span>
#include <string>
#include <vector>

#include "panel/panel.hpp"
#include "panelfleet/v1/policy.pb.h"
#include "panelfleet/v1/schedule.pb.h"

namespace panelfleet::site {

// Holds a canonical schedule against the panels that it would govern. Returns what its sender
// should know, or why it must not be stored.
std::expected<std::vector<std::string>, profiles::Rejection> check_schedule(
    const v1::Schedule& schedule, std::span<const panel::Panel* const> panels,
    const profiles::Catalog& catalog, WallTime now, bool force);

// The same for a policy, and the panels that it aims at.
Expected<std::vector<std::string>> check_policy(const v1::Policy& policy,
                                                std::span<const panel::Panel* const> panels,
                                                const profiles::Catalog& catalog);

}  // namespace panelfleet::site
