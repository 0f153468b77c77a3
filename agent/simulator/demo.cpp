#include "simulator/demo.hpp"

#include <google/protobuf/text_format.h>

namespace panelfleet::simulator {

v1::SimulatedFleet demo_fleet() {
  // clang-format off
  constexpr const char* plan = R"(
    boot_ms: 2000
    panels { id: "lobby-1" name: "Lobby left" profile: "ST5502S"
             tags: ["lobby", "signage", "ground-floor"] }
    panels { id: "lobby-2" name: "Lobby right" profile: "ST5502S"
             tags: ["lobby", "signage", "ground-floor"] }
    panels { id: "reception" name: "Reception desk" profile: "iiyama-modern"
             tags: ["lobby", "signage", "ground-floor"] }
    panels { id: "cafe-1" name: "Cafe menu, food" profile: "iiyama-classic"
             tags: ["cafe", "signage", "ground-floor"] }
    panels { id: "cafe-2" name: "Cafe menu, drinks" profile: "iiyama-classic" medium: "gateway"
             tags: ["cafe", "signage", "ground-floor"] }
    panels { id: "lift-hall" name: "Lift hall" profile: "iiyama-modern"
             tags: ["signage", "first-floor"] }
    panels { id: "window-1" name: "Shop window left" profile: "QM55B"
             tags: ["window", "signage", "ground-floor"] }
    panels { id: "window-2" name: "Shop window right" profile: "lg-signage"
             tags: ["window", "signage", "ground-floor"] }
    panels { id: "corridor" name: "Corridor" profile: "philips-sicp"
             tags: ["signage", "first-floor"] }
    panels { id: "staff-room" name: "Staff room" profile: "sharp-nec"
             tags: ["signage", "first-floor"] }
    panels { id: "wall-1" name: "Control room 1" profile: "QX4302" line: "wall" medium: "serial"
             tags: ["wall", "first-floor"] }
    panels { id: "wall-2" name: "Control room 2" profile: "QX4302" line: "wall"
             tags: ["wall", "first-floor"] }
    panels { id: "wall-3" name: "Control room 3" profile: "QX4302" line: "wall"
             tags: ["wall", "first-floor"] }
    panels { id: "boardroom" name: "Boardroom" profile: "RP8603"
             tags: ["meeting", "first-floor"] }
    panels { id: "training" name: "Training room" profile: "RP7503"
             tags: ["meeting", "ground-floor"] }
    panels { id: "huddle" name: "Huddle room" profile: "a6-interactive"
             tags: ["meeting", "first-floor"] }
  )";
  // clang-format on
  v1::SimulatedFleet fleet;
  google::protobuf::TextFormat::ParseFromString(plan, &fleet);
  return fleet;
}

}  // namespace panelfleet::simulator
