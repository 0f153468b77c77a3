#include "control/effect.hpp"

#include "panel/light_level.hpp"

namespace panelfleet::control {
namespace {

// A silent panel is switched too, when it returns, but that is not at once.
bool would_switch(const panel::Panel& panel, panel::Power wanted) {
  const panel::Observed& observed = panel.tracker().observed();
  return panel.tracker().traits().can_switch && !panel::is_offline(observed.phase) &&
         !observed.wrong_panel && !panel::satisfies(panel.power(), wanted) &&
         !hazard_of({.power = wanted, .hazard = panel.off_hazard()}, observed);
}

}  // namespace

schedule::Circumstances circumstances_of(const panel::Panel& panel, const Progress& progress) {
  const profiles::Setting* light = panel::light_setting(panel.profile());
  return {.governed_since = progress.since,
          .light_setting = light != nullptr ? light->name() : "",
          .power = panel::is_dark(panel.power()) ? v1::PanelState::OFF : panel.power()};
}

v1::Effect::Group effect_on(const panel::Panel& panel, const Progress& progress,
                            const schedule::AssignedRules& before,
                            const schedule::AssignedRules& after, WallTime now) {
  Progress then = progress;
  then.follow(after.schedule.get(), now);
  then.catch_up(after.schedule.get(), now);
  const schedule::Wanted wanted = schedule::wanted(after, then, circumstances_of(panel, then), now);

  v1::Effect::Group effect;
  if (then.schedule != progress.schedule) {
    effect.set_from_schedule(progress.schedule);
    effect.set_to_schedule(then.schedule);
  }
  effect.set_hold_ends(progress.hold && !then.hold);
  if (after.schedule != before.schedule && wanted.power && !then.has_made(*wanted.power) &&
      would_switch(panel, wanted.power->power)) {
    effect.set_power(wanted.power->power);
  }

  const bool lit = effect.power() == panel::power_unknown ? takes_settings(panel)
                                                          : effect.power() == v1::PanelState::ON;
  if (!lit) return effect;
  const schedule::Wanted was =
      schedule::wanted(before, progress, circumstances_of(panel, progress), now);
  const GovernedSettings governed_before = govern(was.settings, panel);
  const GovernedSettings governed_after = govern(wanted.settings, panel);
  forget_repaired(governed_before, governed_after, then);
  auto owed_anyway = owed_settings(governed_before, progress, panel);
  for (const auto& [cause, values] : owed_settings(governed_after, then, panel)) {
    for (const auto& [name, value] : values) {
      const Value* reading = panel.tracker().reading(name);
      const bool is_old = effect.power() == panel::power_unknown &&
                          owed_anyway[cause].contains(name) &&
                          same(owed_anyway[cause].at(name), value);
      if (is_old || (reading != nullptr && same(*reading, value))) continue;
      const auto asked = wanted.settings.find(name);
      const bool restored = asked == wanted.settings.end() || asked->second.cause() != cause;
      (*effect.mutable_set())[name] = restored ? value : asked->second.value;
    }
  }
  return effect;
}

}  // namespace panelfleet::control
