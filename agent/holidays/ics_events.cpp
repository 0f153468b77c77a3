#include "holidays/ics_events.hpp"

#include <libical/ical.h>

#include <algorithm>
#include <memory>
#include <set>

#include "core/text.hpp"
#include "core/utf8.hpp"
#include "holidays/ics_text.hpp"
#include "schedule/canonical.hpp"

namespace panelfleet::holidays {
namespace {

using DaySet = std::set<cctz::civil_day>;

constexpr int seconds_a_day = 24 * 60 * 60;
constexpr const char* unreadable_dates = "dates that cannot be read";
// In days that are stepped through, of which libical manages about 300,000 a second.
constexpr int64_t max_expansion_work = 300'000;

std::vector<icalproperty*> properties_of(icalcomponent* event, icalproperty_kind kind) {
  std::vector<icalproperty*> found;
  for (icalproperty* each = icalcomponent_get_first_property(event, kind); each != nullptr;
       each = icalcomponent_get_next_property(event, kind)) {
    found.push_back(each);
  }
  return found;
}

std::string_view text_or_empty(const char* text) { return text != nullptr ? text : ""; }

// Several calendars in one file come under a common root.
void collect_events(icalcomponent* parent, std::vector<icalcomponent*>& events) {
  for (icalcomponent* child = icalcomponent_get_first_component(parent, ICAL_ANY_COMPONENT);
       child != nullptr; child = icalcomponent_get_next_component(parent, ICAL_ANY_COMPONENT)) {
    if (icalcomponent_isa(child) == ICAL_VEVENT_COMPONENT) events.push_back(child);
    if (icalcomponent_isa(child) == ICAL_VCALENDAR_COMPONENT) collect_events(child, events);
  }
}

std::string event_name(icalcomponent* event) {
  std::string name(text_or_empty(icalcomponent_get_summary(event)));
  std::ranges::replace_if(name, [](unsigned char c) { return c < ' '; }, ' ');
  return std::string(trim(utf8_prefix(trim(name).substr(0, schedule::max_title_bytes))));
}

std::string event_uid(icalcomponent* event) {
  return std::string(text_or_empty(icalcomponent_get_uid(event)));
}

// As it is written, in whichever zone.
std::optional<cctz::civil_second> written_time(const icaltimetype& time) {
  const cctz::civil_second civil(time.year, time.month, time.day, time.hour, time.minute,
                                 time.second);
  const bool real = time.year > 1582 && time.year < 9000 && civil.month() == time.month;
  return real ? std::optional(civil) : std::nullopt;
}

cctz::civil_day nearest_midnight(cctz::civil_second time) {
  return cctz::civil_day(time + (seconds_a_day / 2));
}

// The day that a repeat's date names. In UTC it is a local midnight, or the second before one.
std::optional<cctz::civil_day> named_day(const icaltimetype& time) {
  const auto civil = written_time(time);
  if (!civil) return std::nullopt;
  if (icaltime_is_utc(time) == 0) return cctz::civil_day(*civil);
  return nearest_midnight(*civil) - (civil->second() == 59 ? 1 : 0);
}

icaltimetype to_ical_date(cctz::civil_day day) {
  // The null date has an hour of -1, which shifts repeats.
  icaltimetype date = icaltime_null_time();
  date.is_date = 1;
  date.year = static_cast<int>(day.year());
  date.month = day.month();
  date.day = day.day();
  return date;
}

int64_t length_in_seconds(const icaldurationtype& length) {
  const int64_t days = (int64_t{length.weeks} * 7) + length.days;
  const int64_t minutes = (((days * 24) + length.hours) * 60) + length.minutes;
  return ((minutes * 60) + length.seconds) * (length.is_neg != 0 ? -1 : 1);
}

bool is_all_day_for_outlook(icalcomponent* event) {
  return std::ranges::any_of(properties_of(event, ICAL_X_PROPERTY), [](icalproperty* each) {
    return fold(text_or_empty(icalproperty_get_x_name(each))) == "x-microsoft-cdo-alldayevent" &&
           fold(text_or_empty(icalproperty_get_x(each))) == "true";
  });
}

// libical puts an error in place of a property that it cannot read.
bool has_lost_a_date(icalcomponent* event) {
  return std::ranges::any_of(properties_of(event, ICAL_XLICERROR_PROPERTY), [](icalproperty* each) {
    const std::string_view error = text_or_empty(icalproperty_get_xlicerror(each));
    return std::ranges::any_of(
        std::array{"DTSTART", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE", "RECURRENCE-ID"},
        [&](const char* name) { return error.contains(name); });
  });
}

// The days of an event's first occurrence, or why it has none.
Expected<schedule::DateRange> first_occurrence(icalcomponent* event) {
  const auto starts = properties_of(event, ICAL_DTSTART_PROPERTY);
  if (starts.empty() || has_lost_a_date(event)) return std::unexpected(unreadable_dates);
  const icaltimetype written_start = icalvalue_get_datetime(icalproperty_get_value(starts[0]));
  const auto start = written_time(written_start);
  if (!start) return std::unexpected(unreadable_dates);

  auto end = start;
  if (const auto ends = properties_of(event, ICAL_DTEND_PROPERTY); !ends.empty()) {
    end = written_time(icalvalue_get_datetime(icalproperty_get_value(ends[0])));
  } else if (const auto lengths = properties_of(event, ICAL_DURATION_PROPERTY); !lengths.empty()) {
    end = *start + length_in_seconds(icalproperty_get_duration(lengths[0]));
  }
  if (!end || *end < *start) return std::unexpected(unreadable_dates);

  const cctz::civil_day first = nearest_midnight(*start);
  const cctz::civil_day after = nearest_midnight(*end);
  const int64_t short_of_midnight = cctz::civil_second(after) - *end;
  const bool midnight_to_midnight = *start == cctz::civil_second(first) && after > first &&
                                    short_of_midnight >= 0 && short_of_midnight <= 60;
  if (written_start.is_date == 0 && !midnight_to_midnight && !is_all_day_for_outlook(event)) {
    return fail("not all day");
  }
  const schedule::DateRange days{.first = first, .last = std::max(first, after - 1)};
  if (days.exceeds_a_year()) return fail("longer than a year");
  return days;
}

template <class List>
bool is_unset(const List& by) {
  return by[0] == ICAL_RECURRENCE_ARRAY_MAX;
}

template <class List>
bool is_only(const List& by, int value) {
  return by[0] == value && by[1] == ICAL_RECURRENCE_ARRAY_MAX;
}

bool is_same_dates_every_year(const icalrecurrencetype& rule, const schedule::DateRange& days) {
  const bool same_month = is_only(rule.by_month, days.first.month());
  const bool same_date = is_unset(rule.by_month_day)
                             ? same_month || is_unset(rule.by_month)
                             : same_month && is_only(rule.by_month_day, days.first.day());
  // Several days across the end of February stop on another date in a leap year.
  const bool shifts =
      days.first != days.last && days.contains_date_of(cctz::civil_day(2000, 2, 29));
  return rule.freq == ICAL_YEARLY_RECURRENCE && rule.interval == 1 && rule.count == 0 &&
         icaltime_is_null_time(rule.until) != 0 && same_date && !shifts && is_unset(rule.by_day) &&
         is_unset(rule.by_year_day) && is_unset(rule.by_week_no) && is_unset(rule.by_set_pos);
}

// Its first occurrence that is not over by `today`.
schedule::DateRange yearly_from(const schedule::DateRange& days, cctz::civil_day today) {
  for (auto year = std::max(days.first.year(), today.year() - 1);; ++year) {
    const cctz::civil_day first(year, days.first.month(), days.first.day());
    const cctz::civil_day last = first + (days.last - days.first);
    if (first.day() == days.first.day() && last >= today) {
      return {.first = first, .last = last, .yearly = true};
    }
  }
}

class IcsReader {
 public:
  explicit IcsReader(const schedule::DateRange& period) : period_(period) {}

  Expected<IcsEvents> read(const std::vector<icalcomponent*>& events) && {
    for (icalcomponent* event : events) note_series(event);
    for (icalcomponent* event : events) {
      const std::string name = event_name(event);
      const Expected<std::vector<schedule::DateRange>> occurrences = occurrences_of(event);
      if (work_ > max_expansion_work) {
        return fail("the calendar's repeats take too much work, at {}; the limit is {} steps",
                    quote(name), max_expansion_work);
      }
      if (!occurrences || occurrences->empty()) {
        found_.skipped[occurrences ? "in the past" : occurrences.error()].push_back(quote(name));
        continue;
      }
      for (const schedule::DateRange& days : *occurrences)
        found_.days.push_back({.name = name, .days = days});
    }
    return std::move(found_);
  }

 private:
  // What the events with one UID say about each other.
  struct Series {
    DaySet replaced;
    bool cancelled = false;
    bool replaced_onwards = false;
  };

  static bool is_cancelled(icalcomponent* event) {
    return icalcomponent_get_status(event) == ICAL_STATUS_CANCELLED ||
           icalcomponent_get_method(icalcomponent_get_parent(event)) == ICAL_METHOD_CANCEL;
  }

  void note_series(icalcomponent* event) {
    if (event_uid(event).empty()) return;
    Series& series = series_[event_uid(event)];
    const auto ids = properties_of(event, ICAL_RECURRENCEID_PROPERTY);
    if (ids.empty()) series.cancelled |= is_cancelled(event);
    for (icalproperty* id : ids) {
      const auto day = named_day(icalvalue_get_datetime(icalproperty_get_value(id)));
      if (day) series.replaced.insert(*day);
      series.replaced_onwards |=
          icalproperty_get_first_parameter(id, ICAL_RANGE_PARAMETER) != nullptr;
    }
  }

  // Those that are not over, or why the event is skipped.
  Expected<std::vector<schedule::DateRange>> occurrences_of(icalcomponent* event) {
    const Series& series = series_[event_uid(event)];
    if (is_cancelled(event) || series.cancelled) return fail("cancelled");
    const Expected<schedule::DateRange> days = first_occurrence(event);
    if (!days) return std::unexpected(days.error());

    std::vector<icalrecurrencetype> rules;
    for (icalproperty* each : properties_of(event, ICAL_RRULE_PROPERTY)) {
      rules.push_back(icalproperty_get_rrule(each));
    }
    if (series.replaced_onwards || !properties_of(event, ICAL_EXRULE_PROPERTY).empty() ||
        !std::ranges::all_of(rules, is_supported)) {
      return fail("a kind of repeat that is not supported");
    }
    Expected<DaySet> starts = listed_days(event, ICAL_RDATE_PROPERTY);
    Expected<DaySet> excluded = listed_days(event, ICAL_EXDATE_PROPERTY);
    if (!starts || !excluded) return std::unexpected(unreadable_dates);
    if (properties_of(event, ICAL_RECURRENCEID_PROPERTY).empty()) {
      work_ += std::ssize(series.replaced);
      excluded->insert(series.replaced.begin(), series.replaced.end());
    }

    const int64_t more_days = days->last - days->first;
    const cctz::civil_day earliest = period_.first - more_days;
    if (rules.size() == 1 && is_same_dates_every_year(rules[0], *days) && starts->empty() &&
        excluded->lower_bound(earliest) == excluded->end()) {
      work_ += more_days;
      return std::vector{yearly_from(*days, period_.first)};
    }
    starts->insert(days->first);
    for (const icalrecurrencetype& rule : rules) starts->merge(expand(rule, days->first));

    std::vector<schedule::DateRange> occurrences;
    for (const cctz::civil_day start : *starts) {
      if (start < earliest || excluded->contains(start)) continue;
      work_ += more_days;
      if (occurrences.empty() || occurrences.back().last + 1 < start) {
        occurrences.push_back({.first = start});
      }
      occurrences.back().last = start + more_days;
    }
    return occurrences;
  }

  static bool is_supported(const icalrecurrencetype& rule) {
    return rule.freq >= ICAL_DAILY_RECURRENCE && rule.freq <= ICAL_YEARLY_RECURRENCE &&
           (rule.rscale == nullptr || fold(rule.rscale) == "gregorian");
  }

  static Expected<DaySet> listed_days(icalcomponent* event, icalproperty_kind kind) {
    DaySet days;
    for (icalproperty* each : properties_of(event, kind)) {
      const icalvalue* value = icalproperty_get_value(each);
      const bool is_period = icalvalue_isa(value) == ICAL_PERIOD_VALUE;
      const auto day =
          named_day(is_period ? icalvalue_get_period(value).start : icalvalue_get_datetime(value));
      if (!day) return std::unexpected(unreadable_dates);
      days.insert(*day);
    }
    return days;
  }

  // The days on which the rule starts the event, up to the end of the period.
  DaySet expand(icalrecurrencetype rule, cctz::civil_day first) {
    const std::optional<cctz::civil_day> until = named_day(rule.until);
    const cctz::civil_day last = std::min(until.value_or(period_.last), period_.last);
    const size_t count = rule.count > 0 ? rule.count : SIZE_MAX;
    const int days_a_step = rule.freq >= ICAL_MONTHLY_RECURRENCE ? 30 : 1;
    DaySet starts{first};
    // An UNTIL bounds libical's search, which a COUNT does not.
    rule.count = 0;
    rule.until = to_ical_date(last);
    rule.by_hour[0] = rule.by_minute[0] = rule.by_second[0] = ICAL_RECURRENCE_ARRAY_MAX;
    if (first > last || work_ > max_expansion_work) return starts;

    const std::unique_ptr<icalrecur_iterator, void (*)(icalrecur_iterator*)> iterator(
        icalrecur_iterator_new(rule, to_ical_date(first)), icalrecur_iterator_free);
    std::optional<cctz::civil_day> reached;
    while (iterator && starts.size() < count && ++work_ <= max_expansion_work) {
      const auto next = named_day(icalrecur_iterator_next(iterator.get()));
      if (!next) break;
      starts.insert(*(reached = next));
    }
    const bool counted_out = starts.size() >= count;
    work_ += ((counted_out ? *starts.rbegin() : last) - first) / days_a_step;
    // For a rule that never comes true, libical has searched thousands of years.
    if (!iterator || (!reached && !counted_out)) work_ += max_expansion_work / 2;
    found_.cut_at_horizon |= !counted_out && until != last;
    return starts;
  }

  schedule::DateRange period_;
  std::map<std::string, Series> series_;
  int64_t work_ = 0;
  IcsEvents found_;
};

}  // namespace

Expected<IcsEvents> read_ics_events(std::string_view bytes, const schedule::DateRange& period) {
  const Expected<std::string> text = ics_text(bytes);
  if (!text) return std::unexpected(text.error());
  const std::unique_ptr<icalcomponent, void (*)(icalcomponent*)> root(
      icalparser_parse_string(text->c_str()), icalcomponent_free);
  if (!root) return fail("the calendar cannot be read; export it again");
  std::vector<icalcomponent*> events;
  collect_events(root.get(), events);
  return IcsReader(period).read(events);
}

}  // namespace panelfleet::holidays
