#pragma once

#include "panelfleet/v1/simulator.pb.h"

namespace panelfleet::simulator {

// A small office with panels of every built-in profile, on every kind of line.
v1::SimulatedFleet demo_fleet();

}  // namespace panelfleet::simulator
