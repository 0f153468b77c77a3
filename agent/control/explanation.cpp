#include "control/explanation.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace panelfleet::control {
namespace {

using WantedSetting = v1::PanelState::WantedSetting;

std::string title_of(const auto& rule) {
  return quote(rule.title().empty() ? rule.name() : rule.title());
}

class Explainer : Grounds {
 public:
  explicit Explainer(const Grounds& grounds) : Grounds(grounds) {}

  bool power_differs() const {
    if (!wanted.power) return false;
    if (panel.link() == v1::PanelState::OFFLINE) return !wanted.dark;
    return panel.power() != panel::power_unknown &&
           !panel::satisfies(panel.power(), wanted.power->power);
  }

  WantedSetting::Status status_of(const std::string& name, const GovernedSetting& setting) const {
    if (!setting.assignment) return WantedSetting::LACKS;
    if (!takes_settings(panel) || !setting.can_be_read() || !panel.tracker().is_current(name)) {
      return WantedSetting::STATUS_UNSPECIFIED;
    }
    return differs(setting, panel) ? WantedSetting::DIFFERS : WantedSetting::COMPLIES;
  }

  std::string sentence() const {
    if (progress.maintenance) return about_maintenance();
    return about_power() + about_settings() + ".";
  }

 private:
  // In the schedule's zone, with as much of the date as is needed.
  std::string time_text(WallTime time) const {
    static const cctz::time_zone machine_zone = cctz::local_time_zone();
    const bool has_zone = rules.schedule && rules.schedule->calendar();
    const cctz::time_zone& zone = has_zone ? rules.schedule->calendar()->zone() : machine_zone;
    const auto day_of = [&](WallTime each) { return cctz::civil_day(cctz::convert(each, zone)); };
    const auto days = std::abs(day_of(time) - day_of(clock.wall()));
    if (days == 0) return cctz::format("%H:%M", time, zone);
    return cctz::format(days < 7 ? "%a %H:%M" : "%Y-%m-%d %H:%M", time, zone);
  }

  std::string until(WallTime end) const {
    return end == WallTime::max() ? "" : " until " + time_text(end);
  }

  std::string about_maintenance() const {
    const std::string& note = progress.maintenance->note();
    return fmt::format("In maintenance{}{}, so schedules and policies leave it alone.",
                       until(schedule::end_of(*progress.maintenance)),
                       note.empty() ? "" : " (" + note + ")");
  }

  std::string_view present_power() const {
    if (panel.link() == v1::PanelState::OFFLINE) return "Silent";
    if (panel.power() == panel::power_unknown) return "Power unknown";
    const bool dark = panel::is_dark(panel.power());
    if (panel.tracker().traits().reports_power) return dark ? "Off" : "On";
    return dark ? "Assumed off" : "Assumed on";
  }

  std::string schedule_title() const { return title_of(rules.schedule->schedule()); }

  std::string about_power() const {
    if (!wanted.power) {
      std::string why = "no schedule governs its power";
      if (rules.schedule) {
        why = schedule_title() + (rules.schedule->calendar() ? " only switches it at set times"
                                                             : " cannot run, so it stays as it is");
      }
      return fmt::format("{}, and {}", present_power(), why);
    }
    const std::string_view power = wanted.dark ? "off" : "on";
    const std::string wish =
        progress.hold
            ? fmt::format(
                  "a command holds it {}{}", power,
                  until(end_of(*progress.hold, rules.schedule.get()).value_or(WallTime::max())))
            : fmt::format("{} wants it {}", schedule_title(), power);
    if (power_differs() || panel.tracker().observed().wrong_panel) {
      return fmt::format("{}, though {}: {}", present_power(), wish, obstacle());
    }
    const bool known = panel.power() != panel::power_unknown;
    return fmt::format("{}, {} {}", present_power(), known ? "as" : "and", wish);
  }

  std::string obstacle() const {
    const panel::Observed& observed = panel.tracker().observed();
    if (observed.wrong_panel) return "another of the site's panels answers at its address";
    if (panel.link() == v1::PanelState::OFFLINE) return "it does not answer";
    if (wanted.dark && observed.wake == panel::WakeRecord::failed) {
      return "it did not wake after its last Off, so it is left on";
    }
    if (const std::string failure = panel.power_control().last_failure(); !failure.empty()) {
      return failure;
    }
    if (!progress.has_made(*wanted.power) || wanted.power->enforced ||
        observed.origin == panel::Origin::accident) {
      return "it is being switched";
    }
    if (observed.origin == panel::Origin::timer) return "its own timer has switched it";
    const std::string how =
        observed.origin != panel::Origin::person
            ? "an earlier command has switched it"
            : "switched at the panel at " +
                  time_text(clock.wall() -
                            std::chrono::floor<Duration>(clock.now() - observed.by_hand_at));
    return rules.schedule ? fmt::format("{}, and {} does not enforce", how, schedule_title()) : how;
  }

  std::string who_wants(const schedule::WantedValue& value) const {
    if (value.source == schedule::WantedValue::Source::hold) return "a command";
    if (value.source == schedule::WantedValue::Source::window) return schedule_title();
    const auto policy = std::ranges::find(rules.policies, value.name,
                                          [](const auto& each) { return each->policy.name(); });
    return "policy " + title_of((*policy)->policy);
  }

  // Of the first that differs.
  std::string about_settings() const {
    using Upkeep = schedule::WantedValue::Upkeep;
    const auto is_wrong = [&](const auto& entry) {
      return status_of(entry.first, entry.second) == WantedSetting::DIFFERS;
    };
    const auto first = std::ranges::find_if(settings, is_wrong);
    if (first == settings.end()) return "";
    const auto& [name, setting] = *first;
    std::string why = "it is being set";
    if (failures.contains(name)) {
      why = "the panel does not take it";
    } else if (setting.wanted.upkeep == Upkeep::report) {
      why = "the policy only reports";
    } else if (!owed_settings(settings, progress, panel)[setting.wanted.cause()].contains(name)) {
      why = "it was changed since, and no policy repairs it";
    }
    const auto others = std::ranges::count_if(settings, is_wrong) - 1;
    return fmt::format("; {} is {}, though {} wants {}: {}{}", name,
                       to_text(*panel.tracker().reading(name)), who_wants(setting.wanted),
                       to_text(setting.assignment->value), why,
                       others > 0 ? fmt::format(" (and {} more)", others) : "");
  }
};

}  // namespace

v1::PanelState::Wanted explain(const Grounds& grounds) {
  const Explainer explainer(grounds);
  v1::PanelState::Wanted shown;
  if (grounds.wanted.power) shown.set_power(grounds.wanted.power->power);
  shown.set_differs(explainer.power_differs());
  shown.set_explanation(explainer.sentence());
  for (const auto& [name, setting] : grounds.settings) {
    WantedSetting& entry = (*shown.mutable_settings())[name];
    *entry.mutable_value() = setting.assignment ? setting.assignment->value : setting.wanted.value;
    entry.set_cause(setting.wanted.cause());
    entry.set_status(explainer.status_of(name, setting));
    if (entry.status() == WantedSetting::DIFFERS) shown.set_differs(true);
    const auto hold = grounds.progress.setting_holds.find(name);
    if (hold != grounds.progress.setting_holds.end()) {
      *entry.mutable_until() = to_timestamp(hold->second.end());
    }
  }
  return shown;
}

}  // namespace panelfleet::control
