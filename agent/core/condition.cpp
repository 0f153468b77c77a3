#include "core/condition.hpp"

namespace panelfleet {
namespace {

StateChange link_named(std::string_view name) {
  if (name == "ONLINE") return StateChange::online;
  if (name == "ASLEEP") return StateChange::asleep;
  return name == "OFFLINE" ? StateChange::offline : StateChange::unknown;
}

StateChange power_named(std::string_view name) {
  if (name == "ON") return StateChange::on;
  return name == "OFF" || name == "STANDBY" ? StateChange::off : StateChange::no_power;
}

}  // namespace

v1::Condition condition_of(const v1::PanelState& state, bool stale) {
  const LinkAndPower now{.link = link_named(v1::PanelState::Link_Name(state.link())),
                         .power = power_named(v1::PanelState::Power_Name(state.power()))};
  v1::Condition condition;
  condition.set_kind(stale ? v1::Condition::STALE : now.condition());
  condition.set_assumed(is_power_known(condition) && state.power_assumed());
  return condition;
}

std::optional<StateChange> change_in(const v1::Event& event) {
  using enum StateChange;
  if (event.panel().empty()) return std::nullopt;
  // Some panels only push the alert, and a panel's first reading of `signal` is no event.
  if (event.name() == "NO_SIGNAL") {
    return event.kind() == v1::Event::ALERT_RAISED ? signal_lost : signal_back;
  }
  if (event.kind() != v1::Event::CHANGED) return std::nullopt;
  if (event.name() == "signal" && event.value().has_bool_value()) {
    return event.value().bool_value() ? signal_back : signal_lost;
  }
  if (event.name() == "link") return link_named(event.value().string_value());
  if (event.name() == "power") return power_named(event.value().string_value());
  return std::nullopt;
}

void LinkAndPower::apply(StateChange change) {
  using enum StateChange;
  if (change == signal_lost || change == signal_back) {
    no_signal = change == signal_lost;
    return;
  }
  const bool of_power = change == on || change == off || change == no_power;
  (of_power ? power : link) = change;
  if (change == offline) power = no_power;
}

v1::Condition::Kind LinkAndPower::condition() const {
  using enum StateChange;
  if (link == offline) return v1::Condition::UNREACHABLE;
  if (link == asleep) return v1::Condition::OFF;
  // A power that an agent remembers from before its restart counts only once the panel answers.
  if (link != online) return v1::Condition::UNKNOWN;
  if (power == on) return v1::Condition::ON;
  return power == off ? v1::Condition::OFF : v1::Condition::UNKNOWN;
}

}  // namespace panelfleet
