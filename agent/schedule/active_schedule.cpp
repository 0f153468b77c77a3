#include "schedule/active_schedule.hpp"

#include <algorithm>

namespace panelfleet::schedule {
namespace {

// Zones change their offset on a quarter of an hour, and a mirrored clock must follow at once.
using QuarterHours = std::chrono::duration<int64_t, std::ratio<900>>;

std::optional<v1::PanelState::Switch> first_change(const Calendar& calendar, Exemption held) {
  const auto differs = [&](const ScheduledChange& change) { return change.power != held.power; };
  const CalendarPosition then = calendar.position(held.until);
  if (then.edge && differs(*then.edge)) {
    return to_switch({.at = held.until, .power = then.edge->power});
  }
  const auto coming = calendar.switches(held.until, held.until + std::chrono::days(8));
  if (const auto first = std::ranges::find_if(coming, differs); first != coming.end()) {
    return to_switch(*first);
  }
  if (then.next && differs(*then.next)) return to_switch(*then.next);
  return std::nullopt;
}

}  // namespace

void ActiveSchedule::refresh(WallTime now) {
  refreshed_at_ = now;
  position_ = calendar_ ? calendar_->position(now) : CalendarPosition{.valid_until = now + 24h};
  switches_.clear();
  weeks_.clear();
  const WallTime next_quarter = std::chrono::floor<QuarterHours>(now) + QuarterHours(1);
  if (schedule().mirror()) position_.valid_until = std::min(position_.valid_until, next_quarter);
}

std::optional<v1::PanelState::Switch> ActiveSchedule::switch_after(Exemption held) const {
  const auto [cached, added] = switches_.try_emplace(held);
  if (added && calendar_) cached->second = first_change(*calendar_, held);
  return cached->second;
}

std::shared_ptr<const Week> ActiveSchedule::week(Exemption held) const {
  std::shared_ptr<const Week>& cached = weeks_[held];
  if (!cached) cached = std::make_shared<const Week>(week_ahead(*calendar_, refreshed_at_, held));
  return cached;
}

}  // namespace panelfleet::schedule
