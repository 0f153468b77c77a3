#include "schedule/plan.hpp"

#include <algorithm>

namespace panelfleet::schedule {
namespace {

// Zones change their offset on a quarter of an hour, and a mirrored clock must follow at once.
using QuarterHours = std::chrono::duration<int64_t, std::ratio<900>>;

}  // namespace

void Plan::refresh(WallTime now) {
  refreshed_at_ = now;
  standing_ = calendar_.standing(now);
  weeks_.clear();
  const WallTime next_quarter = std::chrono::floor<QuarterHours>(now) + QuarterHours(1);
  if (schedule().mirror()) standing_.valid_until = std::min(standing_.valid_until, next_quarter);
}

std::shared_ptr<const Week> Plan::week(Exemption held) {
  std::shared_ptr<const Week>& cached = weeks_[held];
  if (!cached) cached = std::make_shared<const Week>(week_ahead(calendar_, refreshed_at_, held));
  return cached;
}

Instant Plan::book_power_on(Instant now) {
  const Instant turn = std::max(now, next_power_on_);
  next_power_on_ = turn + calendar_.stagger();
  return turn;
}

}  // namespace panelfleet::schedule
