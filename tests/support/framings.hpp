#pragma once

#include "protocol/framing.hpp"

namespace panelfleet::testing {

inline const protocol::Framing& benq = *protocol::find_framing("benq");
inline const protocol::Framing& qx = *protocol::find_framing("qx");
inline const protocol::Framing& a6 = *protocol::find_framing("a6");

}  // namespace panelfleet::testing
