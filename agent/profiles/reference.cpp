#include "profiles/reference.hpp"

#include <fmt/format.h>

namespace panelfleet::profiles {

std::string access_of(const v1::Profile::Setting& setting) {
  std::vector<std::string_view> ways;
  if (setting.readable()) ways.emplace_back(setting.on_demand() ? "get on demand" : "get");
  if (setting.writable()) ways.emplace_back(setting.needs_force() ? "set with force" : "set");
  if (setting.optional()) ways.emplace_back("some models");
  return fmt::format("{}", fmt::join(ways, ", "));
}

std::string values_of(const v1::Profile::Setting& setting) {
  const std::string unit = setting.unit().empty() ? "" : " " + setting.unit();
  std::string range = fmt::format("{} to {}{}", setting.min(), setting.max(), unit);
  switch (setting.type()) {
    case v1::Profile::Setting::NUMBER:
      return range;
    case v1::Profile::Setting::SWITCH:
      return "true, false";
    case v1::Profile::Setting::CHOICE:
      return fmt::format("{}", fmt::join(setting.options(), ", "));
    case v1::Profile::Setting::ACTION:
      return "true";
    case v1::Profile::Setting::RECORD:
      if (setting.fields().empty()) return "list of numbers";
      return fmt::format("object with {}{}", fmt::join(setting.fields(), ", "),
                         setting.has_max() ? ", each " + range : "");
    default:
      return "text";
  }
}

std::string reference_page(std::span<const Profile* const> profiles) {
  std::string page = R"(# Settings

<!-- Generated: panelfleet profiles --markdown > docs/reference/settings.md -->

Everything that each profile can get and set. [Profiles](profiles.md#values) explains how values are
written. What is read "on demand" is never polled, and so is not in a panel's state.

)";
  for (const Profile* profile : profiles) page += fmt::format("- [{0}](#{0})\n", profile->name());
  for (const Profile* profile : profiles) {
    const v1::Profile& described = profile->description();
    page += fmt::format("\n## {}\n\n{}.", profile->name(), described.description());
    if (!described.models().empty()) {
      page += fmt::format(" Models: {}.", fmt::join(described.models(), ", "));
    }
    if (!described.evidence().empty())
      page += fmt::format("\n\nEvidence: {}.", described.evidence());
    page += "\n\n| Setting | Access | Values | Meaning |\n|---|---|---|---|\n";
    for (const auto& setting : described.settings()) {
      page += fmt::format("| `{}` | {} | {} | {} |\n", setting.name(), access_of(setting),
                          values_of(setting), setting.description());
    }
  }
  return page;
}

}  // namespace panelfleet::profiles
