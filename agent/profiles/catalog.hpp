#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/expected.hpp"
#include "profiles/profile.hpp"

namespace panelfleet::profiles {

// The profiles that a program knows. Pointers into it stay valid when it is moved.
class Catalog {
 public:
  // The built-in profiles, and those in `folder` unless it is empty. The error lists every
  // problem, one a line, as `file:line: cause`.
  static Expected<Catalog> load(const std::filesystem::path& folder = {});

  // By the name of a profile or of a model that it lists, in any letter case. Null if unknown.
  const Profile* find(std::string_view name_or_model) const;

  struct Match {
    const Profile* profile = nullptr;
    // The profile does not list the model as this maker's; it only looks related.
    bool guessed = false;
  };

  // As `find`, and also for a model as an invoice spells it, such as `BenQ RP-7503 75"`.
  Match match(std::string_view written) const;

  // By name.
  std::vector<const Profile*> all() const;

  // The name of every setting of any profile, to tell a typo from what one family lacks.
  const std::vector<std::string>& setting_names() const { return setting_names_; }

 private:
  // The user's come first, so that they win a model which two profiles list.
  std::vector<std::shared_ptr<const Profile>> profiles_;
  std::vector<std::string> setting_names_;
};

}  // namespace panelfleet::profiles
