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
