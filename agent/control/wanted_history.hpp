#pragma once

#include <vector>

#include "control/progress.hpp"

// What the history must learn of the power that was wanted. No I/O and no clock.
namespace panelfleet::control {

// The changes after `progress.last_wanted`, in order: the present one, and before it those that
// passed while no agent ran. `progress` has caught up with `now`, and `wanted` is for `now`.
std::vector<v1::WantedChange> wanted_changes(const Progress& progress,
                                             const schedule::ActiveSchedule* governing,
                                             const schedule::Wanted& wanted, WallTime now);

v1::WantedChange wanted_change(WallTime at, v1::WantedChange::Power power);

}  // namespace panelfleet::control
