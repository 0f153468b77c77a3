#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "panelfleet/v1/record.pb.h"
#include "schedule/calendar.hpp"
#include "schedule/week.hpp"

namespace panelfleet::schedule {

// A stored schedule and what it says at present, worked out once for all of its panels. One that
// cannot run says nothing, and still keeps its panels from other schedules.
class ActiveSchedule {
 public:
  explicit ActiveSchedule(v1::ScheduleRecord record)
      : record_(std::move(record)), calendar_(Calendar::of(record_.schedule())) {}

  const v1::ScheduleRecord& record() const { return record_; }
  const v1::Schedule& schedule() const { return record_.schedule(); }
  WallTime stored_at() const { return to_wall_time(record_.stored_at()); }
  // Or why it cannot run.
  const Expected<Calendar>& calendar() const { return calendar_; }

  void refresh(WallTime now);
  bool is_current(WallTime now) const {
    return refreshed_at_ <= now && now < position_.valid_until;
  }
  const CalendarPosition& position() const { return position_; }

  // The first change of power for a panel that is held. These two are kept until the next refresh.
  std::optional<v1::PanelState::Switch> switch_after(Exemption held) const;
  std::shared_ptr<const Week> week(Exemption held = {}) const;

 private:
  v1::ScheduleRecord record_;
  Expected<Calendar> calendar_;
  WallTime refreshed_at_;
  CalendarPosition position_;
  mutable std::map<Exemption, std::optional<v1::PanelState::Switch>> switches_;
  mutable std::map<Exemption, std::shared_ptr<const Week>> weeks_;
};

}  // namespace panelfleet::schedule
