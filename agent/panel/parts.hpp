#pragma once

#include <string>

#include "panel/state_tracker.hpp"

namespace panelfleet::panel {

// What all who talk to one panel share.
struct PanelParts {
  const Context& context;
  const v1::Panel& row;
  const profiles::Profile& profile;
  line::Station& station;
  StateTracker& tracker;

  profiles::Medium medium() const {
    const bool lan = station.line().address().kind == Address::Kind::lan;
    return lan ? profiles::Medium::lan : profiles::Medium::serial;
  }

  // Where Wake-on-LAN goes. Empty if that is unknown.
  std::string mac() const { return row.mac().empty() ? tracker.mac() : row.mac(); }
};

}  // namespace panelfleet::panel
