#include "client/upgrades.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <set>

#include "core/target.hpp"
#include "core/text.hpp"
#include "core/value.hpp"

namespace panelfleet::client {
namespace {

using Release = std::array<unsigned, 3>;
// What a message uses that release 0.1.0 lacks, in words.
using NewFeatures = std::set<std::string_view>;

constexpr Release release_with_new_features{0, 2, 0};

// Anything after the three numbers, such as `~rc1`, is ignored.
Release parse_release(std::string_view text) {
  Release release{};
  for (unsigned& number : release) {
    const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
    if (error != std::errc()) return {};
    text = {end, text.end()};
    if (text.starts_with('.')) text.remove_prefix(1);
  }
  return release;
}

bool has_percentage(const Value& value) {
  return trim(value.string_value()).ends_with('%') ||
         std::ranges::any_of(value.struct_value().fields(),
                             [](const auto& field) { return has_percentage(field.second); });
}

void note_features(const Values& settings, NewFeatures& used) {
  for (const auto& [name, value] : settings) {
    if (fold(name) == "light_level") used.insert("light_level");
    if (has_percentage(value)) used.insert("percentages");
  }
}

void note_features(const v1::Schedule& schedule, NewFeatures& used) {
  if (is_narrowed(schedule.target())) used.insert("narrowed targets");
  if (!schedule.title().empty()) used.insert("titles");
  for (const auto& window : schedule.windows()) note_features(window.set(), used);
  for (const auto& exception : schedule.exceptions()) {
    if (!exception.name().empty()) used.insert("named exceptions");
    if (exception.yearly()) used.insert("yearly exceptions");
    for (const auto& window : exception.windows()) note_features(window.set(), used);
  }
}

NewFeatures new_features(const v1::Command& command) {
  NewFeatures used;
  note_features(command.set(), used);
  note_features(command.put_schedule(), used);
  if (is_narrowed(command.target())) used.insert("narrowed targets");
  if (command.has_put_policy() || !command.delete_policy().empty()) used.insert("policies");
  if (command.has_maintenance()) used.insert("maintenance");
  if (command.has_silence()) used.insert("silence");
  if (command.release()) used.insert("release");
  if (!command.put_panels().empty() || !command.delete_panels().empty()) {
    used.insert("inventory edits");
  }
  if (command.has_find_panels()) used.insert("searches");
  if (command.force() && !command.get().empty()) used.insert("force on a get");
  for (const std::string& name : command.get()) {
    if (fold(name) == "light_level") used.insert("light_level");
  }
  // Beside power the old agent holds the power, and it has no policy to hold the rest against.
  const auto is_power = [](const auto& setting) { return fold(setting.first) == "power"; };
  if (command.has_hold_until() && std::ranges::none_of(command.set(), is_power)) {
    used.insert("holds on settings");
  }
  return used;
}

NewFeatures new_features(const v1::Query& query) {
  NewFeatures used;
  if (query.has_dry_run()) used.insert("dry runs");
  const v1::Query::Events& events = query.events();
  if (!events.panels().empty() || !events.user().empty() || !events.kinds().empty() ||
      !events.cause().empty()) {
    used.insert("filtered history");
  }
  if (!query.usage().panels().empty()) used.insert("usage of listed panels");
  if (!query.usage().splits().empty()) used.insert("usage over time");
  return used;
}

Expected<> check_release(const FleetMirror& fleet, const std::string& site,
                         const NewFeatures& used) {
  const SiteMirror* mirror = fleet.find(site);
  const std::string version = mirror != nullptr && mirror->health ? mirror->health->version() : "";
  const Release release = parse_release(version);
  if (used.empty() || release >= release_with_new_features) return {};
  return fail("not sent: site {} needs an upgrade to {} for {}; {}", site,
              fmt::join(release_with_new_features, "."), fmt::join(used, ", "),
              release == Release() ? "it does not say what it runs"
                                   : fmt::format("it runs {}", fmt::join(release, ".")));
}

}  // namespace

Expected<> check_understood(const FleetMirror& fleet, const std::string& site,
                            const v1::Command& command) {
  return check_release(fleet, site, new_features(command));
}

Expected<> check_understood(const FleetMirror& fleet, const std::string& site,
                            const v1::Query& query) {
  return check_release(fleet, site, new_features(query));
}

}  // namespace panelfleet::client
