#pragma once

#include "control/settings.hpp"
#include "panelfleet/v1/effect.pb.h"

namespace panelfleet::control {

schedule::Circumstances circumstances_of(const panel::Panel& panel, const Progress& progress);

// What would happen to a panel at once if it passed from one set of rules to another, without its
// id. It goes by the same functions as the real thing, and has no I/O.
v1::Effect::Group effect_on(const panel::Panel& panel, const Progress& progress,
                            const schedule::AssignedRules& before,
                            const schedule::AssignedRules& after, WallTime now);

}  // namespace panelfleet::control
