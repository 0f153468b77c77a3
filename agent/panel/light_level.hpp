#pragma once

#include <algorithm>
#include <cmath>

#include "core/light_names.hpp"
#include "profiles/profile.hpp"

// One setting from 0 to 100 that dims a panel of any family.
namespace panelfleet::panel {

// The backlight, or else the brightness. Null if the family can set neither.
inline const profiles::Setting* light_setting(const profiles::Profile& profile) {
  for (const char* name : light_setting_names) {
    const profiles::Setting* setting = profile.find(name);
    if (setting != nullptr && setting->description().writable() &&
        setting->description().max() > setting->description().min()) {
      return setting;
    }
  }
  return nullptr;
}

// Of a reading of that setting.
inline uint32_t to_light_level(const profiles::Setting& setting, const Value& reading) {
  const v1::Profile::Setting& range = setting.description();
  const double share = (reading.number_value() - range.min()) / (range.max() - range.min());
  return static_cast<uint32_t>(std::lround(100 * std::clamp(share, 0.0, 1.0)));
}

}  // namespace panelfleet::panel
