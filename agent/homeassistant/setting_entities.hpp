#pragma once

#include <set>
#include <string>
#include <vector>

#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/profile.pb.h"

// The entities that a profile's settings become. Their templates read a PanelState.
namespace panelfleet::homeassistant {

struct Entity;

// An extra is a setting that may never have a value: one that only some models have, one that is
// never polled, or a further temperature. It gets no entity unless it is named in such a set.
using Extras = std::set<std::string, std::less<>>;

// Adds the extras that have a value in `state`.
void add_extras(Extras& extras, const v1::Profile& profile, const v1::PanelState& state);

std::vector<Entity> setting_entities(const v1::Profile& profile, const Extras& extras);

}  // namespace panelfleet::homeassistant
