#include "schedule/wanted.hpp"

#include <algorithm>

#include "core/light_names.hpp"

namespace panelfleet::schedule {
namespace {

// The switch of the last hour that has no window, if the panel is owed it.
const ScheduledChange* lone_switch(const CalendarPosition& position, WallTime governed_since,
                                   WallTime now) {
  if (position.recent.empty()) return nullptr;
  const ScheduledChange& last = position.recent.back();
  const bool counts = last.kind == ScheduledChange::Kind::lone && last.at >= governed_since &&
                      now < last.at + lone_switch_grace;
  return counts ? &last : nullptr;
}

Wanted wanted_by(const ActiveSchedule& schedule, const ScheduledChange* lone) {
  const CalendarPosition& position = schedule.position();
  const bool enforced = position.edge && schedule.schedule().enforce();
  Wanted wanted;
  if (position.next) wanted.next_switch = to_switch(*position.next);
  if (lone != nullptr) {
    wanted.power = {.power = lone->power,
                    .source = WantedPower::Source::lone_switch,
                    .since = lone->at,
                    .enforced = enforced};
    wanted.valid_until = lone->at + lone_switch_grace;
  } else if (position.edge) {
    wanted.power = {.power = position.edge->power,
                    .source = WantedPower::Source::window,
                    .since = position.edge->at,
                    .enforced = enforced};
  }
  const bool between_off_and_on = !position.recent.empty() && position.next &&
                                  position.recent.back().power == v1::PanelState::OFF &&
                                  position.next->power == v1::PanelState::ON;
  wanted.dark = wanted.power ? wanted.power->power == v1::PanelState::OFF : between_off_and_on;
  return wanted;
}

// Combines what each says of a setting. They are added strongest first.
class SettingLayers {
 public:
  using Source = WantedValue::Source;
  using Upkeep = WantedValue::Upkeep;

  explicit SettingLayers(const std::string& light_setting) : light_setting_(light_setting) {}

  void add(const std::string& name, const SettingHold& hold) {
    add(name, hold.value, {.source = Source::hold, .upkeep = Upkeep::none, .since = hold.given_at});
  }

  void add(const ActivePolicy& active) {
    if (active.hours) {
      const std::optional<ScheduledChange>& edge = active.hours->position().edge;
      if (!edge || edge->power != v1::PanelState::ON) return;
    }
    const v1::Policy& policy = active.policy;
    const Layer layer{.source = active.hours ? Source::timed_policy : Source::policy,
                      .name = policy.name(),
                      .upkeep = policy.report_only() ? Upkeep::report : Upkeep::repair};
    for (const auto& [name, value] : policy.set()) {
      if (!gives_way(name, policy.set())) add(name, value, layer);
    }
  }

  void add(const ActiveSchedule& schedule, const ScheduledChange* lone) {
    std::map<std::string, TimedValue> window = schedule.position().settings;
    if (lone != nullptr) {
      for (const auto& [name, value] : lone->set) {
        if (window[name].since <= lone->at) window[name] = {.value = value, .since = lone->at};
      }
    }
    for (const auto& [name, setting] : window) {
      if (gives_way(name, window)) continue;
      add(name, setting.value,
          {.source = Source::window,
           .name = schedule.schedule().name(),
           .upkeep = Upkeep::once,
           .since = setting.since});
    }
  }

  std::map<std::string, WantedValue> take() { return std::move(settings_); }

 private:
  // A WantedValue is made only for the layer that wins, since each panel goes through them all.
  struct Layer {
    Source source;
    std::string_view name;
    Upkeep upkeep;
    WallTime since;
  };

  // A rule that has both `light_level` and the panel's own name for it means the latter.
  bool gives_way(const std::string& name, const auto& others) const {
    return name == light_level && others.count(light_setting_) > 0;
  }

  void add(const std::string& name, const Value& value, const Layer& layer) {
    const std::string own = own_setting_name(name, light_setting_);
    const auto [entry, first] = settings_.try_emplace(own);
    WantedValue& winner = entry->second;
    if (first) {
      winner = {.value = own == name ? value : as_share(value),
                .source = layer.source,
                .name = std::string(layer.name),
                .upkeep = layer.upkeep,
                .since = layer.since};
    } else if (layer.upkeep == Upkeep::repair && winner.upkeep < Upkeep::repair) {
      // A policy that is outranked still keeps people's hands off the setting.
      winner.upkeep = Upkeep::repair;
    }
  }

  const std::string& light_setting_;
  std::map<std::string, WantedValue> settings_;
};

std::map<std::string, WantedValue> wanted_settings(const AssignedRules& rules,
                                                   const Overrides& overrides,
                                                   const Circumstances& panel,
                                                   const ScheduledChange* lone, WallTime now) {
  SettingLayers layers(panel.light_setting);
  for (const auto& [name, hold] : overrides.setting_holds) {
    if (now < hold.end()) layers.add(name, hold);
  }
  for (const auto& policy : rules.policies) {
    if (policy->hours) layers.add(*policy);
  }
  if (rules.schedule) layers.add(*rules.schedule, lone);
  for (const auto& policy : rules.policies) {
    if (!policy->hours) layers.add(*policy);
  }
  return layers.take();
}

std::optional<v1::PanelState::Switch> switch_after(const AssignedRules& rules, Exemption held) {
  if (!rules.schedule || held.until == WallTime::max()) return std::nullopt;
  return rules.schedule->switch_after(held);
}

}  // namespace

std::string WantedValue::cause() const {
  if (source == Source::hold) return "hold";
  return source == Source::window ? schedule_cause(name) : "policy:" + name;
}

Wanted wanted(const AssignedRules& rules, const Overrides& overrides, const Circumstances& panel,
              WallTime now) {
  const ActiveSchedule* schedule = rules.schedule.get();
  const ScheduledChange* lone =
      schedule != nullptr ? lone_switch(schedule->position(), panel.governed_since, now) : nullptr;
  Wanted wanted = schedule != nullptr ? wanted_by(*schedule, lone) : Wanted();
  const auto lasts_until = [&](WallTime end) {
    if (end > now) wanted.valid_until = std::min(wanted.valid_until, end);
    return end > now;
  };

  const std::optional<Hold>& hold = overrides.hold;
  const WallTime hold_end = hold ? end_of(*hold, schedule).value_or(WallTime::max()) : now;
  if (lasts_until(hold_end)) {
    wanted.power = {.power = hold->power,
                    .source = WantedPower::Source::hold,
                    .since = hold->given_at,
                    .enforced = wanted.power && wanted.power->enforced};
    wanted.dark = hold->power == v1::PanelState::OFF;
    wanted.next_switch = switch_after(rules, {.power = hold->power, .until = hold_end});
  }

  const WallTime maintenance_end = overrides.maintenance ? end_of(*overrides.maintenance) : now;
  if (lasts_until(maintenance_end)) {
    wanted.power.reset();
    if (maintenance_end > hold_end) {
      wanted.next_switch = switch_after(rules, {.power = panel.power, .until = maintenance_end});
    }
    return wanted;
  }

  for (const auto& [name, setting_hold] : overrides.setting_holds) lasts_until(setting_hold.end());
  wanted.settings = wanted_settings(rules, overrides, panel, lone, now);
  return wanted;
}

std::optional<WallTime> end_of(const Hold& hold, const ActiveSchedule* schedule) {
  if (hold.until || schedule == nullptr) return hold.until;
  const CalendarPosition& position = schedule->position();
  const auto past =
      std::ranges::upper_bound(position.recent, hold.given_at, {}, &ScheduledChange::at);
  if (past != position.recent.end()) return past->at;
  return position.next ? std::optional(position.next->at) : std::nullopt;
}

}  // namespace panelfleet::schedule
