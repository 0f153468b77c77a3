#pragma once

#include <optional>

#include "panelfleet/v1/condition.pb.h"
#include "panelfleet/v1/event.pb.h"
#include "panelfleet/v1/panel.pb.h"

// The one place that says whether a panel counts as on, off, unreachable or unknown.
namespace panelfleet {

v1::Condition condition_of(const v1::PanelState& state, bool stale = false);

inline bool is_power_known(const v1::Condition& condition) {
  return condition.kind() == v1::Condition::ON || condition.kind() == v1::Condition::OFF;
}

// What an event says of a panel's link, power or signal. The database holds these numbers.
enum class StateChange {
  unknown = 0,
  online = 1,
  asleep = 2,
  offline = 3,
  on = 4,
  off = 5,
  no_power = 6,
  signal_lost = 7,
  signal_back = 8
};

std::optional<StateChange> change_in(const v1::Event& event);

// A panel's link and power at some point of its history.
struct LinkAndPower {
  StateChange link = StateChange::unknown;
  StateChange power = StateChange::unknown;
  // The panel has said so. Many never do.
  bool no_signal = false;

  void apply(StateChange change);
  v1::Condition::Kind condition() const;
};

}  // namespace panelfleet
