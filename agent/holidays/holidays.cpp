#include "holidays/holidays.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/text.hpp"
#include "holidays/ics_events.hpp"
#include "schedule/canonical.hpp"
#include "schedule/civil.hpp"

namespace panelfleet::holidays {
namespace {

using ExceptionList = std::vector<v1::Schedule::Exception>;

// Hands out each day once, to the first that claims it.
class DayClaims {
 public:
  void reserve(const schedule::DateRange& range) {
    if (range.yearly) {
      yearly_.push_back(range);
    } else {
      cctz::civil_day& last = dated_.try_emplace(range.first, range.last).first->second;
      last = std::max(last, range.last);
    }
  }

  // Adds closed days for the parts of `holiday` that are still free, and says if that was all of
  // it.
  bool claim(const NamedDays& holiday, ExceptionList& exceptions) {
    const schedule::DateRange& range = holiday.days;
    std::vector<schedule::DateRange> parts;
    bool whole = true;
    for (cctz::civil_day day = range.first; day <= range.last; ++day) {
      if (is_taken(day, range.yearly)) {
        whole = false;
      } else if (!parts.empty() && parts.back().last + 1 == day) {
        parts.back().last = day;
      } else {
        parts.push_back({.first = day, .last = day, .yearly = range.yearly});
      }
    }
    for (const schedule::DateRange& part : parts) {
      reserve(part);
      v1::Schedule::Exception& exception = exceptions.emplace_back();
      exception.set_first(schedule::format_date(part.first));
      if (part.last != part.first) exception.set_last(schedule::format_date(part.last));
      exception.set_name(holiday.name);
      exception.set_yearly(part.yearly);
    }
    return whole;
  }

 private:
  // A dated exception takes nothing from a yearly one, since it goes ahead of it anyway.
  bool is_taken(cctz::civil_day day, bool every_year) const {
    const auto next = dated_.upper_bound(day);
    if (!every_year && next != dated_.begin() && std::prev(next)->second >= day) return true;
    return std::ranges::any_of(yearly_, [&](const schedule::DateRange& range) {
      return every_year ? range.contains_date_of(day) : range.contains(day);
    });
  }

  // The last day by the first.
  std::map<cctz::civil_day, cctz::civil_day> dated_;
  std::vector<schedule::DateRange> yearly_;
};

std::vector<std::string> skip_notes(const IcsEvents& events) {
  constexpr size_t max_named = 5;
  std::vector<std::string> notes;
  for (const auto& [cause, names] : events.skipped) {
    std::string& note =
        notes.emplace_back(fmt::format("Skipped {}: {}", counted(names.size(), "event"), cause));
    if (names.size() <= max_named) note += fmt::format(" ({})", fmt::join(names, ", "));
  }
  return notes;
}

}  // namespace

Expected<Holidays> read_holidays(std::string_view bytes, cctz::civil_day today) {
  const cctz::civil_day horizon(today.year() + repeat_horizon_years, today.month(), today.day());
  Expected<IcsEvents> events = read_ics_events(bytes, {.first = today, .last = horizon});
  if (!events) return std::unexpected(events.error());
  Holidays holidays{.notes = skip_notes(*events)};
  if (events->days.empty()) {
    holidays.notes.insert(holidays.notes.begin(), "the calendar has no all-day event to come");
    return fail("{}", fmt::join(holidays.notes, ". "));
  }

  // Of those that begin together, the longest keeps its name.
  std::ranges::stable_sort(events->days, {}, [](const NamedDays& each) {
    return std::tuple(!each.days.yearly, each.days.first, each.days.first - each.days.last);
  });
  DayClaims claims;
  size_t overlaps = 0;
  for (const NamedDays& holiday : events->days) {
    if (!claims.claim(holiday, holidays.exceptions)) ++overlaps;
    if (std::ssize(holidays.exceptions) > schedule::max_exceptions) {
      return fail("the calendar has too many holidays; a schedule's limit is {} exceptions",
                  schedule::max_exceptions);
    }
  }
  std::ranges::stable_sort(holidays.exceptions, {}, &v1::Schedule::Exception::first);
  if (overlaps > 0) {
    holidays.notes.push_back(
        fmt::format("Shortened or dropped {} on days that another already closes",
                    counted(overlaps, "holiday")));
  }
  if (events->cut_at_horizon) {
    holidays.notes.push_back(
        fmt::format("Repeats are worked out up to {}; load the file again before then",
                    schedule::format_date(horizon)));
  }
  return holidays;
}

Expected<std::vector<std::string>> add_holidays(v1::Schedule& schedule, const Holidays& holidays) {
  DayClaims claims;
  for (const v1::Schedule::Exception& exception : schedule.exceptions()) {
    if (const auto range = schedule::DateRange::of(exception)) claims.reserve(*range);
  }
  ExceptionList added;
  size_t overruled = 0;
  for (const v1::Schedule::Exception& holiday : holidays.exceptions) {
    const auto range = schedule::DateRange::of(holiday);
    if (!range) return std::unexpected(range.error());
    if (!claims.claim({.name = holiday.name(), .days = *range}, added)) ++overruled;
  }
  if (schedule.exceptions_size() + std::ssize(added) > schedule::max_exceptions) {
    return fail("the schedule has {} and the calendar adds {}; the limit is {}",
                counted(schedule.exceptions_size(), "exception"), added.size(),
                schedule::max_exceptions);
  }
  schedule.mutable_exceptions()->Add(added.begin(), added.end());

  std::vector<std::string> lines{"Added " + counted(added.size(), "holiday")};
  if (overruled > 0) {
    lines.push_back(fmt::format("Kept the schedule's own exceptions on the days of {}",
                                counted(overruled, "holiday")));
  }
  return lines;
}

}  // namespace panelfleet::holidays
