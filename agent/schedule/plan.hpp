#pragma once

#include <map>
#include <memory>

#include "panelfleet/v1/record.pb.h"
#include "schedule/calendar.hpp"
#include "schedule/week.hpp"

namespace panelfleet::schedule {

// A stored schedule and what it says at present, worked out once for all of its panels.
class Plan {
 public:
  Plan(v1::ScheduleRecord record, Calendar calendar)
      : record_(std::move(record)), calendar_(std::move(calendar)) {}

  const v1::Schedule& schedule() const { return record_.schedule(); }
  WallTime stored_at() const { return to_wall_time(record_.stored_at()); }
  const Calendar& calendar() const { return calendar_; }

  void refresh(WallTime now);
  bool is_current(WallTime now) const {
    return refreshed_at_ <= now && now < standing_.valid_until;
  }
  const CalendarPosition& standing() const { return standing_; }

  // The same pointer until the next refresh.
  std::shared_ptr<const Week> week(Exemption held = {});

  // Books the moment at which one more panel may be powered on.
  Instant book_power_on(Instant now);

 private:
  v1::ScheduleRecord record_;
  Calendar calendar_;
  WallTime refreshed_at_;
  CalendarPosition standing_;
  std::map<Exemption, std::shared_ptr<const Week>> weeks_;
  Instant next_power_on_;
};

}  // namespace panelfleet::schedule
