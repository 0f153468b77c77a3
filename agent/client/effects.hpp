#pragma once

#include <span>

#include "client/fleet_mirror.hpp"
#include "client/pages.hpp"
#include "panelfleet/v1/command.pb.h"

// What storing or deleting a schedule or policy does, over several sites.
namespace panelfleet::client {

// One schedule or policy to store or delete.
using Edit = v1::Query::DryRun;

// Of the schedule or policy.
std::string name_of(const Edit& edit);

// Asks each site what `edit` would do. `done` gets a Result for each, in their order, like that of
// the real command: OK with an `effect`, INVALID, or REFUSED with `can_force`. UNREACHABLE means
// that the site could not be asked, or did not answer. It may be called from inside this call.
void dry_run(const Ask& ask, const std::vector<std::string>& sites, const Edit& edit,
             std::function<void(std::vector<v1::Result>)> done);

// For people, from the results of a dry run or a real one. The first line is what happens to
// panels, such as "279 go off now; 86 pass from `hours`". Then come which panels are switched, what
// is replaced and how it differs, and the sites' remarks. Empty if no result has an `effect`.
std::vector<std::string> effect_lines(const Edit& edit, std::span<const v1::Result> results);

// A line for each tag or id in the edit's target that no panel of those sites has, with the nearest
// that one has. The mirror must hold the sites' panels.
std::vector<std::string> target_warnings(const Edit& edit, const FleetMirror& fleet,
                                         const std::vector<std::string>& sites);

}  // namespace panelfleet::client
