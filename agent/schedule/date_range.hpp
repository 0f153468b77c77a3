#pragma once

#include <cctz/civil_time.h>

#include "core/expected.hpp"
#include "panelfleet/v1/schedule.pb.h"

namespace panelfleet::schedule {

// The days of an exception.
struct DateRange {
  cctz::civil_day first;
  cctz::civil_day last;
  // The same dates in every later year too, so 29 February only in leap years.
  bool yearly = false;

  static Expected<DateRange> of(const v1::Schedule::Exception& exception);

  bool contains(cctz::civil_day day) const;
  // Whether the month and day of `day` lie in it, in whichever year.
  bool contains_date_of(cctz::civil_day day) const;
  // Whether some date comes twice in it, so that it cannot be yearly.
  bool exceeds_a_year() const;
};

}  // namespace panelfleet::schedule
