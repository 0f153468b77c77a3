#pragma once

#include "panelfleet/v1/schedule.pb.h"

namespace panelfleet::schedule {

// Whether `a` governs a panel that both aim at. The higher priority wins. In a tie it is the name
// that sorts first, so that every site agrees whatever the order in which they were stored.
inline bool outranks(const v1::Schedule& a, const v1::Schedule& b) {
  return a.priority() != b.priority() ? a.priority() > b.priority() : a.name() < b.name();
}

}  // namespace panelfleet::schedule
