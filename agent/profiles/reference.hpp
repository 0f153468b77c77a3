#pragma once

#include <span>
#include <string>

#include "profiles/profile.hpp"

// Profiles in words.
namespace panelfleet::profiles {

// Such as `get, set` or `set with force`.
std::string access_of(const v1::Profile::Setting& setting);

// Such as `0 to 100` or `vga, hdmi1`.
std::string values_of(const v1::Profile::Setting& setting);

// The text of docs/reference/settings.md.
std::string reference_page(std::span<const Profile* const> profiles);

}  // namespace panelfleet::profiles
