#include "panel/order.hpp"

#include <algorithm>

#include "core/light_names.hpp"
#include "core/text.hpp"
#include "panel/light_level.hpp"

namespace panelfleet::panel {
namespace {

using profiles::Rejection;
using profiles::Setting;

template <class... Args>
std::unexpected<Rejection> reject(v1::Result::Outcome outcome, fmt::format_string<Args...> format,
                                  Args&&... args) {
  return std::unexpected(
      Rejection{.outcome = outcome, .detail = fmt::format(format, std::forward<Args>(args)...)});
}

std::expected<const Setting*, Rejection> look_up(std::string_view spelled,
                                                 const profiles::Profile& profile,
                                                 const profiles::Catalog& catalog) {
  const std::string name = fold(spelled);
  if (const Setting* setting = name == light_level ? light_setting(profile) : profile.find(name)) {
    return setting;
  }

  if (name == light_level || std::ranges::count(catalog.setting_names(), name) > 0) {
    return reject(v1::Result::UNSUPPORTED,
                  "{0} panels have no {1}; `panelfleet profiles {0}` lists what they have",
                  profile.name(), name);
  }
  std::vector<std::string> names = catalog.setting_names();
  names.emplace_back(light_level);
  const auto meant = nearest(name, names);
  return reject(v1::Result::INVALID, "there is no setting {}; {}", quote(spelled),
                meant ? fmt::format("did you mean {}?", *meant)
                      : fmt::format("`panelfleet profiles {}` lists them", profile.name()));
}

bool is_choice_elsewhere(const Setting& setting, const Value& input,
                         const profiles::Catalog& catalog) {
  return setting.description().type() == v1::Profile::Setting::CHOICE &&
         std::ranges::any_of(catalog.all(), [&](const profiles::Profile* profile) {
           const Setting* namesake = profile->find(setting.name());
           return namesake != nullptr && namesake->parse(input);
         });
}

std::expected<Value, Rejection> check_value(const Setting& setting, const Value& input,
                                            const profiles::Catalog& catalog) {
  if (!setting.description().writable()) {
    return reject(v1::Result::UNSUPPORTED, "{} can only be read on this panel; use get",
                  setting.name());
  }
  auto value = setting.parse(input);
  if (!value && is_choice_elsewhere(setting, input, catalog)) {
    value.error().outcome = v1::Result::UNSUPPORTED;
  }
  return value;
}

// Moves power out of the assignments, and sorts the rest.
void arrange(Plan& plan, const profiles::Profile& profile) {
  const auto power =
      std::ranges::find(plan.assignments, profile.find("power"), &Assignment::setting);
  if (power != plan.assignments.end()) {
    plan.power = power_of(power->value);
    plan.assignments.erase(power);
  }
  // The profile holds its settings in one array, so their addresses are in its order.
  std::ranges::sort(plan.assignments, {}, [](const Assignment& assignment) {
    return std::pair(assignment.setting->stage(), assignment.setting);
  });
}

bool sets(const Plan& plan, const Setting* setting) {
  return std::ranges::count(plan.assignments, setting, &Assignment::setting) > 0;
}

}  // namespace

Values Plan::values() const {
  Values values;
  if (power != power_unknown) values["power"] = power_value(power);
  for (const auto& [setting, value] : assignments) values[setting->name()] = value;
  return values;
}

size_t Plan::size() const {
  return (power == power_unknown ? 0 : 1) + assignments.size() + reads.size();
}

bool Plan::repeatable() const {
  return std::ranges::all_of(assignments, &Setting::repeatable, &Assignment::setting);
}

bool Plan::covers(const Plan& older) const {
  return older.reads.empty() && older.repeatable() &&
         (older.power == power_unknown || power != power_unknown) &&
         std::ranges::all_of(older.assignments,
                             [this](const Assignment& each) { return sets(*this, each.setting); });
}

void Plan::overtake(Plan& older) const {
  if (power != power_unknown && is_dark(power) != is_dark(older.power)) {
    older.overtaken.insert("power");
  }
  for (const auto& [setting, value] : assignments) {
    if (setting->repeatable()) older.overtaken.insert(setting->name());
  }
}

std::expected<Plan, Rejection> make_plan(const Order& order, const profiles::Profile& profile,
                                         const profiles::Catalog& catalog) {
  Plan plan{.cause = order.cause,
            .force = order.force,
            .if_different = order.if_different,
            .waits_for_start = order.waits_for_start};
  for (const auto& [name, input] : order.set) {
    const auto setting = look_up(name, profile, catalog);
    if (!setting) return std::unexpected(setting.error());
    if (sets(plan, *setting)) {
      return reject(v1::Result::INVALID, "{} is given twice; keep one", (*setting)->name());
    }
    const bool is_level = fold(name) == light_level;
    auto value = check_value(**setting, is_level ? as_share(input) : input, catalog);
    if (!value && is_level) {
      return reject(v1::Result::INVALID, "light_level: {} is not a number from 0 to 100",
                    quote(to_text(input)));
    }
    if (!value) return std::unexpected(value.error());
    plan.assignments.push_back({.setting = *setting, .value = std::move(*value)});
  }
  arrange(plan, profile);

  for (const std::string& name : order.get) {
    const auto setting = look_up(name, profile, catalog);
    if (!setting) return std::unexpected(setting.error());
    if ((*setting)->read() == nullptr) {
      return reject(v1::Result::UNSUPPORTED, "{} panels cannot report {}; it can only be set",
                    profile.name(), (*setting)->name());
    }
    plan.reads_light_level |= fold(name) == light_level;
    if (std::ranges::count(plan.reads, *setting) == 0) plan.reads.push_back(*setting);
  }
  // Last, so that `can_force` is promised only of an order with no other fault.
  for (const auto& [setting, value] : plan.assignments) {
    if (order.force || !setting->description().needs_force()) continue;
    return std::unexpected(Rejection{
        .outcome = v1::Result::REFUSED,
        .detail =
            setting->name() + R"( restores factory settings; send "force":true if you mean it)",
        .can_force = true});
  }
  return plan;
}

v1::Result failed_result(const Rejection& rejection) {
  v1::Result result;
  result.set_outcome(rejection.outcome);
  result.set_detail(rejection.detail);
  result.set_can_force(rejection.can_force);
  result.set_verified(false);
  return result;
}

}  // namespace panelfleet::panel
