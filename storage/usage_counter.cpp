#include "storage/usage_counter.hpp"

#include <algorithm>

namespace panelfleet::storage {

std::optional<StateChange> change_in(const v1::Event& event) {
  if (event.kind() != v1::Event::CHANGED || event.panel().empty()) return std::nullopt;
  const std::string& value = event.value().string_value();
  if (event.name() == "link") {
    if (value == "ONLINE") return StateChange::online;
    if (value == "ASLEEP") return StateChange::asleep;
    return value == "OFFLINE" ? StateChange::offline : StateChange::unknown;
  }
  if (event.name() == "power") {
    if (value == "ON") return StateChange::on;
    return value == "OFF" || value == "STANDBY" ? StateChange::off : StateChange::no_power;
  }
  return std::nullopt;
}

void Condition::apply(StateChange change) {
  using enum StateChange;
  const bool of_power = change == on || change == off || change == no_power;
  (of_power ? power : link) = change;
  if (change == offline) power = no_power;
}

UsageCounter::UsageCounter(const Coverage& coverage, Interval period, Condition first)
    : coverage_(&coverage),
      period_(period),
      condition_(first),
      first_link_(first.link),
      reached_(period.from) {}

void UsageCounter::change(WallTime at, StateChange change) {
  advance(at);
  condition_.apply(change);
  if (reached_ == period_.from) first_link_ = condition_.link;
}

bool UsageCounter::began_online() const {
  return first_link_ == StateChange::online &&
         coverage_->before(period_.from + 1ms) > coverage_->before(period_.from);
}

v1::Usage UsageCounter::usage() const {
  using Hours = std::chrono::duration<double, std::ratio<3600>>;
  UsageCounter whole = *this;
  whole.advance(period_.to);

  v1::Usage usage;
  usage.set_hours_on(Hours(whole.on_).count());
  usage.set_hours_off(Hours(whole.off_).count());
  usage.set_hours_offline(Hours(whole.offline_).count());
  usage.set_hours_unknown(
      Hours(period_.length() - whole.on_ - whole.off_ - whole.offline_).count());
  if (const Duration watched = whole.reachable_ + whole.offline_; watched > 0ms) {
    usage.set_availability(Hours(whole.reachable_) / Hours(watched));
  }
  usage.set_switches_made(made_);
  usage.set_switches_missed(missed_);
  return usage;
}

void UsageCounter::advance(WallTime to) {
  to = std::min(to, period_.to);
  if (to <= reached_) return;
  const Duration observed = coverage_->before(to) - coverage_->before(reached_);
  reached_ = to;

  const auto [link, power] = condition_;
  if (link == StateChange::unknown) return;
  (link == StateChange::offline ? offline_ : reachable_) += observed;
  if (link == StateChange::asleep || (link == StateChange::online && power == StateChange::off))
    off_ += observed;
  if (link == StateChange::online && power == StateChange::on) on_ += observed;
}

}  // namespace panelfleet::storage
