#pragma once

namespace panelfleet::schedule {

// Whether the schedule or policy `a` decides where both aim. The higher priority wins. In a tie it
// is the name that sorts first, so that every site agrees whatever the order in which they were
// stored.
template <class Rule>
bool outranks(const Rule& a, const Rule& b) {
  return a.priority() != b.priority() ? a.priority() > b.priority() : a.name() < b.name();
}

}  // namespace panelfleet::schedule
