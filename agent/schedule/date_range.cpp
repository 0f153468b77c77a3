#include "schedule/date_range.hpp"

#include <utility>

#include "schedule/civil.hpp"

namespace panelfleet::schedule {
namespace {

std::pair<int, int> month_and_day(cctz::civil_day day) { return {day.month(), day.day()}; }

}  // namespace

Expected<DateRange> DateRange::of(const v1::Schedule::Exception& exception) {
  const auto first = parse_date(exception.first());
  if (!first) return std::unexpected(first.error());
  return DateRange{.first = *first,
                   .last = parse_date(exception.last()).value_or(*first),
                   .yearly = exception.yearly()};
}

bool DateRange::contains(cctz::civil_day day) const {
  return day >= first && (yearly ? contains_date_of(day) : day <= last);
}

bool DateRange::contains_date_of(cctz::civil_day day) const {
  const bool from_first = month_and_day(day) >= month_and_day(first);
  const bool up_to_last = month_and_day(day) <= month_and_day(last);
  return first.year() == last.year() ? from_first && up_to_last : from_first || up_to_last;
}

bool DateRange::exceeds_a_year() const {
  return std::pair(last.year(), month_and_day(last)) >=
         std::pair(first.year() + 1, month_and_day(first));
}

}  // namespace panelfleet::schedule
