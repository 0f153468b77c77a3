#include "control/settings.hpp"

namespace panelfleet::control {
namespace {

bool is_owed(const std::string& name, const GovernedSetting& setting, const Progress& progress,
             const panel::Panel& panel) {
  using Upkeep = schedule::WantedValue::Upkeep;
  const Upkeep upkeep = setting.wanted.upkeep;
  if (!setting.assignment || upkeep == Upkeep::none || upkeep == Upkeep::report) return false;
  if (upkeep == Upkeep::repair && setting.can_be_read()) return differs(setting, panel);
  const auto done = progress.settings_done.find(name);
  return done == progress.settings_done.end() || done->second < setting.wanted.since;
}

}  // namespace

GovernedSettings govern(const std::map<std::string, schedule::WantedValue>& wanted,
                        const panel::Panel& panel) {
  GovernedSettings governed;
  for (const auto& [name, each] : wanted) {
    governed.emplace(name,
                     GovernedSetting{.wanted = each, .assignment = panel.parse(name, each.value)});
  }
  return governed;
}

bool is_still_wanted(const std::string& name, const GovernedSetting& old,
                     const GovernedSettings& now) {
  const auto found = now.find(name);
  if (found == now.end()) return false;
  const schedule::WantedValue& wanted = found->second.wanted;
  return wanted.cause() == old.wanted.cause() && wanted.since == old.wanted.since &&
         wanted.upkeep == old.wanted.upkeep && same(wanted.value, old.wanted.value);
}

void forget_repaired(const GovernedSettings& before, const GovernedSettings& now,
                     Progress& progress) {
  constexpr auto repair = schedule::WantedValue::Upkeep::repair;
  for (const auto& [name, old] : before) {
    if (old.wanted.upkeep == repair && !is_still_wanted(name, old, now)) {
      progress.settings_done.erase(name);
    }
  }
  // Ahead of time, for a change that comes while the agent is down.
  for (const auto& [name, setting] : now) {
    if (setting.wanted.upkeep == repair && setting.can_be_read())
      progress.settings_done.erase(name);
  }
}

bool takes_settings(const panel::Panel& panel) {
  const panel::Observed& observed = panel.tracker().observed();
  return panel.link() == v1::PanelState::ONLINE && !panel::is_dark(panel.power()) &&
         !observed.wrong_panel && !is_shutting_down(observed.phase);
}

bool differs(const GovernedSetting& setting, const panel::Panel& panel) {
  if (!setting.can_be_read()) return false;
  const Value* reading = panel.tracker().reading(setting.assignment->setting->name());
  return reading != nullptr && !same(*reading, setting.assignment->value);
}

std::map<std::string, Values> owed_settings(const GovernedSettings& governed,
                                            const Progress& progress, const panel::Panel& panel) {
  std::map<std::string, Values> owed;
  if (progress.maintenance) return owed;
  for (const auto& [name, setting] : governed) {
    if (!is_owed(name, setting, progress, panel)) continue;
    owed[setting.wanted.cause()][name] = setting.assignment->value;
  }
  for (const auto& [name, restore] : progress.restores) {
    const auto setting = governed.find(name);
    if (setting == governed.end() || !setting->second.assignment ||
        setting->second.wanted.upkeep == schedule::WantedValue::Upkeep::report) {
      owed[restore.cause][name] = restore.value;
    }
  }
  return owed;
}

}  // namespace panelfleet::control
