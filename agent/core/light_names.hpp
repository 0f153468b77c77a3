#pragma once

#include <array>
#include <string>

#include "core/text.hpp"
#include "core/value.hpp"

// How `light_level`, which dims a panel of any family, stands for one of the panel's own settings.
namespace panelfleet {

inline constexpr const char* light_level = "light_level";

// It is the first of these that a panel can set.
inline constexpr std::array light_setting_names{"backlight", "brightness"};

// What a panel calls the setting `name`. `light_setting` is empty if it cannot be dimmed.
inline std::string own_setting_name(const std::string& name, const std::string& light_setting) {
  return name == light_level && !light_setting.empty() ? light_setting : name;
}

// A `light_level` as a share of a setting's range: 40 becomes "40%".
inline Value as_share(const Value& level) {
  const std::string text(trim(to_text(level)));
  return text_value(text.ends_with('%') ? text : text + "%");
}

}  // namespace panelfleet
