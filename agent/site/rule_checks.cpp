#include "site/rule_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "schedule/week.hpp"

namespace panelfleet::site {
namespace {

using Families = std::set<const profiles::Profile*>;

class RuleChecker {
 public:
  RuleChecker(std::span<const panel::Panel* const> panels, const profiles::Catalog& catalog)
      : panels_(panels), catalog_(catalog) {
    for (const panel::Panel* panel : panels) governed_.insert(&panel->profile());
    if (panels.empty()) remarks.insert("it governs no panel at present");
  }

  std::set<std::string> remarks;

  Expected<> check_settings(const v1::Schedule& schedule) {
    Expected<> verdict = check_windows("windows", schedule.windows());
    for (int i = 0; verdict && i < schedule.exceptions_size(); ++i) {
      verdict =
          check_windows(fmt::format("exceptions[{}].windows", i), schedule.exceptions(i).windows());
    }
    return verdict;
  }

  Expected<> check_settings(const v1::Policy& policy) {
    for (const auto& [name, value] : policy.set()) {
      if (const Expected<> verdict = check_setting(name, value, "a policy"); !verdict) {
        return fail("set: {}", verdict.error());
      }
      for (const profiles::Profile* family : catalog_.all()) {
        const profiles::Setting* setting = family->find(name);
        if (setting != nullptr && setting->description().on_demand()) {
          return fail("set: {} is never polled, so a policy cannot keep it", name);
        }
      }
    }
    return {};
  }

  // Panels that have not been read yet are left to the mirror, which checks before it writes.
  Expected<> check_mirror(bool force) {
    size_t without_timers = 0;
    std::vector<const panel::Panel*> at_risk;
    for (const panel::Panel* panel : panels_) {
      if (panel->profile().find(schedule::timer_name(0)) == nullptr) {
        ++without_timers;
      } else if (panel->record().readings().contains("wake_on_lan") && panel->standby_hazard()) {
        at_risk.push_back(panel);
      }
    }
    if (without_timers > 0) {
      remarks.insert(fmt::format("no timers to mirror to on {} of the {} panels", without_timers,
                                 panels_.size()));
    }
    if (at_risk.empty()) return {};
    const std::string who =
        at_risk[0]->id() +
        (at_risk.size() > 1 ? fmt::format(" and {} more", at_risk.size() - 1) : "");
    if (force) {
      remarks.insert(fmt::format("not mirrored to {}, which could not be woken", who));
      return {};
    }
    return fail(
        "mirror could leave {} with no way to wake, since a timer's Off may mean standby: {}. With "
        "force, the schedule is stored and such panels' timers are not used",
        who, *at_risk[0]->standby_hazard());
  }

 private:
  Expected<> check_windows(
      const std::string& field,
      const google::protobuf::RepeatedPtrField<v1::Schedule::Window>& windows) {
    for (int i = 0; i < windows.size(); ++i) {
      for (const auto& [name, value] : windows[i].set()) {
        const Expected<> verdict = check_setting(name, value, "a window");
        if (!verdict) return fail("{}[{}].set: {}", field, i, verdict.error());
      }
    }
    return {};
  }

  // One family's lack is no fault, as tags may span families and change. A value that suits no
  // family at all is one, and so is one that is out of range for all that are governed.
  Expected<> check_setting(const std::string& name, const Value& value, std::string_view holder) {
    panel::Order order{.force = true};
    order.set[name] = value;
    Families takers;
    std::string fault;
    std::string governed_fault;
    for (const profiles::Profile* family : catalog_.all()) {
      const auto plan = panel::make_plan(order, *family, catalog_);
      if (plan && !plan->repeatable()) {
        return fail("{} is an action and not a state, so {} cannot hold it", name, holder);
      }
      if (plan) {
        takers.insert(family);
        continue;
      }
      if (fault.empty() || family->find(name) != nullptr) fault = plan.error().detail;
      if (!governed_.contains(family)) continue;
      if (plan.error().outcome == v1::Result::INVALID) governed_fault = plan.error().detail;
      remarks.insert(fmt::format("{} is left out on {} panels", name, family->name()));
    }
    const bool governed_taker = std::ranges::find_first_of(takers, governed_) != takers.end();
    if (!governed_taker && !governed_fault.empty()) return std::unexpected(governed_fault);
    if (takers.empty()) return std::unexpected(fault);
    return {};
  }

  std::span<const panel::Panel* const> panels_;
  const profiles::Catalog& catalog_;
  Families governed_;
};

}  // namespace

std::expected<std::vector<std::string>, profiles::Rejection> check_schedule(
    const v1::Schedule& schedule, std::span<const panel::Panel* const> panels,
    const profiles::Catalog& catalog, WallTime now, bool force) {
  const auto rejection = [](v1::Result::Outcome outcome, const Expected<>& verdict) {
    return std::unexpected(profiles::Rejection{.outcome = outcome,
                                               .detail = verdict.error(),
                                               .can_force = outcome == v1::Result::REFUSED});
  };
  RuleChecker checker(panels, catalog);
  if (const Expected<> verdict = checker.check_settings(schedule); !verdict) {
    return rejection(v1::Result::INVALID, verdict);
  }
  if (schedule.mirror()) {
    if (const Expected<> verdict = checker.check_mirror(force); !verdict) {
      return rejection(v1::Result::REFUSED, verdict);
    }
    const auto week = schedule::week_ahead(schedule::Calendar::of(schedule).value(), now);
    checker.remarks.insert(week.misfits.begin(), week.misfits.end());
  }
  return std::vector(checker.remarks.begin(), checker.remarks.end());
}

Expected<std::vector<std::string>> check_policy(const v1::Policy& policy,
                                                std::span<const panel::Panel* const> panels,
                                                const profiles::Catalog& catalog) {
  RuleChecker checker(panels, catalog);
  if (const Expected<> verdict = checker.check_settings(policy); !verdict) {
    return std::unexpected(verdict.error());
  }
  return std::vector(checker.remarks.begin(), checker.remarks.end());
}

}  // namespace panelfleet::site
