#pragma once

#include "core/text.hpp"
#include "core/value.hpp"

namespace panelfleet {

// A `light_level` as a share of a setting's range: 40 becomes "40%".
inline Value as_share(const Value& level) {
  const std::string text(trim(to_text(level)));
  return text_value(text.ends_with('%') ? text : text + "%");
}

}  // namespace panelfleet
