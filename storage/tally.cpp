#include "storage/tally.hpp"

#include <algorithm>

namespace panelfleet::storage {

std::optional<Change> change_in(const v1::Event& event) {
  if (event.kind() != v1::Event::CHANGED || event.panel().empty()) return std::nullopt;
  const std::string& value = event.value().string_value();
  if (event.name() == "link") {
    if (value == "ONLINE") return Change::online;
    if (value == "ASLEEP") return Change::asleep;
    return value == "OFFLINE" ? Change::offline : Change::unknown;
  }
  if (event.name() == "power") {
    if (value == "ON") return Change::on;
    return value == "OFF" || value == "STANDBY" ? Change::off : Change::no_power;
  }
  return std::nullopt;
}

void Condition::apply(Change change) {
  using enum Change;
  const bool of_power = change == on || change == off || change == no_power;
  (of_power ? power : link) = change;
  if (change == offline) power = no_power;
}

Tally::Tally(const Coverage& coverage, Stretch period, Condition first)
    : coverage_(&coverage),
      period_(period),
      condition_(first),
      first_link_(first.link),
      reached_(period.from) {}

void Tally::change(WallTime at, Change change) {
  advance(at);
  condition_.apply(change);
  if (reached_ == period_.from) first_link_ = condition_.link;
}

bool Tally::began_online() const {
  return first_link_ == Change::online &&
         coverage_->before(period_.from + 1ms) > coverage_->before(period_.from);
}

v1::Usage Tally::usage() const {
  using Hours = std::chrono::duration<double, std::ratio<3600>>;
  Tally whole = *this;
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

void Tally::advance(WallTime to) {
  to = std::min(to, period_.to);
  if (to <= reached_) return;
  const Duration observed = coverage_->before(to) - coverage_->before(reached_);
  reached_ = to;

  const auto [link, power] = condition_;
  if (link == Change::unknown) return;
  (link == Change::offline ? offline_ : reachable_) += observed;
  if (link == Change::asleep || (link == Change::online && power == Change::off)) off_ += observed;
  if (link == Change::online && power == Change::on) on_ += observed;
}

}  // namespace panelfleet::storage
