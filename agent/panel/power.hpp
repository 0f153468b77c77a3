#pragma once

#include "core/value.hpp"
#include "panelfleet/v1/panel.pb.h"
#include "profiles/profile.hpp"

namespace panelfleet::panel {

using Link = v1::PanelState::Link;
using Power = v1::PanelState::Power;
using Alert = v1::PanelState::Alert;

inline constexpr Power power_unknown = v1::PanelState::POWER_UNSPECIFIED;

inline bool is_dark(Power power) {
  return power == v1::PanelState::OFF || power == v1::PanelState::STANDBY;
}

// Whether a panel in the state `actual` needs no switching to be `wanted`.
inline bool satisfies(Power actual, Power wanted) {
  return actual == wanted || (wanted == v1::PanelState::OFF && is_dark(actual));
}

inline Power power_of(const Value& value) {
  Power power = power_unknown;
  v1::PanelState::Power_Parse(value.string_value(), &power);
  return power;
}

inline Value power_value(Power power) { return text_value(v1::PanelState::Power_Name(power)); }

inline bool reports_power(const profiles::Profile& profile) {
  const profiles::Setting* power = profile.find("power");
  return power != nullptr && power->read() != nullptr;
}

inline bool can_switch(const profiles::Profile& profile) {
  const profiles::Setting* power = profile.find("power");
  return power != nullptr && power->description().writable();
}

inline bool has_standby(const profiles::Profile& profile) {
  const profiles::Setting* power = profile.find("power");
  return power != nullptr && power->parse(power_value(v1::PanelState::STANDBY));
}

// The read of power if the family has one, and else a mere sign of life.
inline const profiles::Read& power_read(const profiles::Profile& profile) {
  return reports_power(profile) ? *profile.find("power")->read() : profile.reads().front();
}

}  // namespace panelfleet::panel
