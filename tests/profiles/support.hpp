#pragma once

#include <gmock/gmock.h>

#include <stdexcept>

#include "core/json.hpp"
#include "profiles/catalog.hpp"
#include "support/bytes.hpp"

namespace panelfleet::profiles {

using panelfleet::testing::bytes_of;

inline const Catalog& built_in() {
  static const Expected<Catalog> catalog = Catalog::load();
  if (!catalog) throw std::runtime_error(catalog.error());
  return *catalog;
}

inline const Setting& setting_of(std::string_view profile, std::string_view name) {
  const Setting* setting = built_in().find(profile)->find(name);
  if (setting == nullptr) throw std::runtime_error(fmt::format("{} has no {}", profile, name));
  return *setting;
}

// JSON, or else bare text.
inline Value value_of(std::string_view text) {
  Value value;
  return from_json(text, value) ? value : text_value(text);
}

// The profile that an inventory's model name gives, with `?` after a guess.
inline std::string profile_for(std::string_view written) {
  const auto [profile, guessed] = built_in().match(written);
  return profile ? profile->name() + (guessed ? "?" : "") : "";
}

}  // namespace panelfleet::profiles
