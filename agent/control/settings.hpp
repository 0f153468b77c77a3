#pragma once

#include <map>
#include <string>

#include "control/progress.hpp"
#include "panel/panel.hpp"

// Compares the settings that are wanted of a panel with its readings. It has no I/O.
namespace panelfleet::control {

// A wanted value, in one panel's terms.
struct GovernedSetting {
  schedule::WantedValue wanted;
  // Or why the panel cannot take it.
  Expected<panel::Assignment> assignment;

  bool can_be_read() const {
    return assignment && assignment->setting->reads_back(assignment->value);
  }
};

using GovernedSettings = std::map<std::string, GovernedSetting>;

GovernedSettings govern(const std::map<std::string, schedule::WantedValue>& wanted,
                        const panel::Panel& panel);

// Whether `now` wants the same of the setting as `old` did, and for the same reason.
bool is_still_wanted(const std::string& name, const GovernedSetting& old,
                     const GovernedSettings& now);

// What a policy has kept in repair must be set anew by whoever governs it next.
void forget_repaired(const GovernedSettings& before, const GovernedSettings& now,
                     Progress& progress);

// It is on, or may be, and is the right panel. Only then are its settings compared and set.
bool takes_settings(const panel::Panel& panel);

// By its last reading, however old. False if there is none.
bool differs(const GovernedSetting& setting, const panel::Panel& panel);

// By cause, the values to write once the panel takes settings: windows' values that have not been
// set, repairs, and what timed policies had replaced.
std::map<std::string, Values> owed_settings(const GovernedSettings& governed,
                                            const Progress& progress, const panel::Panel& panel);

}  // namespace panelfleet::control
