#pragma once

#include "control/settings.hpp"

namespace panelfleet::control {

// All that bears on why a panel is as it is.
struct Grounds {
  const schedule::AssignedRules& rules;
  const Progress& progress;
  const schedule::Wanted& wanted;
  const GovernedSettings& settings;
  // By setting: why the last write did not hold.
  const std::map<std::string, std::string>& failures;
  const panel::Panel& panel;
  const Clock& clock;
};

// What is wanted, how the panel compares, and the sentence that explains it. It has no I/O.
v1::PanelState::Wanted explain(const Grounds& grounds);

}  // namespace panelfleet::control
