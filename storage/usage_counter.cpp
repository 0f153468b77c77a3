#include "storage/usage_counter.hpp"

#include <algorithm>

namespace panelfleet::storage {

UsageCounter::UsageCounter(const Coverage& coverage, Interval period, LinkAndPower first)
    : coverage_(&coverage),
      period_(period),
      state_(first),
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
  to = std::min({to, period_.to, share_end_.value_or(to)});
  if (to <= reached_) return;
  const Duration observed = coverage_->before(to) - coverage_->before(reached_);
  reached_ = to;

  if (state_.link == StateChange::unknown) return;
  const v1::Condition::Kind condition = state_.condition();
  (condition == v1::Condition::UNREACHABLE ? offline_ : reachable_) += observed;
  if (condition == v1::Condition::ON) on_ += observed;
  if (condition == v1::Condition::OFF) off_ += observed;
}

}  // namespace panelfleet::storage
