#pragma once

#include "core/time.hpp"
#include "panelfleet/v1/console.pb.h"

namespace panelfleet::console {

// The first switches after `now` of a schedule that need not be stored, or what is wrong with it.
Expected<v1::Preview> preview(const v1::Schedule& schedule, WallTime now);

}  // namespace panelfleet::console
