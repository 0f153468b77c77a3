#include "storage/usage_counter.hpp"

#include <algorithm>

namespace panelfleet::storage {

UsageCounter::UsageCounter(const Coverage& coverage, Interval period, LinkAndPower first,
                           WantedCounter wanted)
    : coverage_(&coverage),
      period_(period),
      state_(first),
      wanted_(std::move(wanted)),
      first_link_(first.link),
      reached_(period.from) {}

void UsageCounter::change(WallTime at, StateChange change) {
  advance(at);
  state_.apply(change);
  if (reached_ == period_.from) first_link_ = state_.link;
}

bool UsageCounter::began_online() const {
  return first_link_ == StateChange::online &&
         coverage_->before(period_.from + 1ms) > coverage_->before(period_.from);
}

void UsageCounter::begin_share(Interval share) {
  if (share_end_) advance(*share_end_);
  share_end_ = share.to;
  reached_ = share.to > period_.from ? std::max(share.from, period_.from) : WallTime::max();
  if (reached_ == period_.from) first_link_ = state_.link;
}

v1::Usage UsageCounter::finish() {
  advance(period_.to);

  v1::Usage usage;
  usage.set_hours_on(in_hours(on_));
  usage.set_hours_off(in_hours(off_));
  usage.set_hours_offline(in_hours(offline_));
  usage.set_hours_unknown(in_hours(period_.length() - on_ - off_ - offline_));
  if (const Duration watched = reachable_ + offline_; watched > 0ms) {
    usage.set_availability(in_hours(reachable_) / in_hours(watched));
  }
  *usage.mutable_wanted() = wanted_.tally().hours();
  usage.set_switches_made(made_);
  usage.set_switches_missed(missed_);
  return usage;
}

void UsageCounter::advance(WallTime to) {
  to = std::min({to, period_.to, share_end_.value_or(to)});
  if (to <= reached_) return;
  const Duration observed = coverage_->before(to) - coverage_->before(reached_);
  wanted_.add({.from = reached_, .to = to}, state_);
  reached_ = to;

  if (state_.link == StateChange::unknown) return;
  const v1::Condition::Kind condition = state_.condition();
  (condition == v1::Condition::UNREACHABLE ? offline_ : reachable_) += observed;
  if (condition == v1::Condition::ON) on_ += observed;
  if (condition == v1::Condition::OFF) off_ += observed;
}

}  // namespace panelfleet::storage
