#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "core/expected.hpp"
#include "profiles/profile.hpp"

namespace panelfleet::profiles {

// The profiles that a program knows. Pointers into it stay valid when it is moved.
class Catalog {
 public:
  // The built-in profiles, and those in `folder` unless it is empty.
  static Expected<Catalog> load(const std::filesystem::path& folder = {});

  // By the name of a profile or of a model that it lists, in any letter case. Null if unknown.
  const Profile* find(std::string_view name_or_model) const;

  std::vector<const Profile*> all() const;

  // The name of every setting of any profile, to tell a typo from what one family lacks.
  const std::vector<std::string>& setting_names() const;
};

}  // namespace panelfleet::profiles
