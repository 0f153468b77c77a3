#include "report/period.hpp"

#include <algorithm>
#include <charconv>

#include "core/text.hpp"
#include "schedule/civil.hpp"

namespace panelfleet::report {
namespace {

using cctz::civil_day;
using cctz::civil_month;
using cctz::civil_year;

// `end` is the day after the last.
struct DayRange {
  civil_day first;
  civil_day end;
};

// A day, a month or a year.
template <class Unit>
DayRange whole(Unit unit) {
  return {.first = unit, .end = unit + 1};
}

std::optional<DayRange> relative_days(std::string_view name, civil_day today) {
  const civil_day monday = today - static_cast<int>(schedule::weekday_of(today));
  if (name == "today") return whole(today);
  if (name == "yesterday") return whole(today - 1);
  if (name == "this-week") return DayRange{.first = monday, .end = monday + 7};
  if (name == "last-week") return DayRange{.first = monday - 7, .end = monday};
  if (name == "this-month") return whole(civil_month(today));
  if (name == "last-month") return whole(civil_month(today) - 1);
  if (name == "this-year") return whole(civil_year(today));
  if (name == "last-year") return whole(civil_year(today) - 1);

  constexpr std::string_view last = "last-";
  if (!name.starts_with(last)) return std::nullopt;
  uint16_t days = 0;
  const char* const rest = std::from_chars(name.begin() + last.size(), name.end(), days).ptr;
  if (days == 0 || std::string_view(rest, name.end()) != "-days") return std::nullopt;
  return DayRange{.first = today + 1 - days, .end = today + 1};
}

std::optional<DayRange> dated_days(const std::string& text) {
  if (const auto day = schedule::parse_date(text)) return whole(*day);
  if (const auto day = schedule::parse_date(text + "-01")) return whole(civil_month(*day));
  if (const auto day = schedule::parse_date(text + "-01-01")) return whole(civil_year(*day));
  const size_t dots = text.find("..");
  if (dots == std::string::npos) return std::nullopt;
  const auto first = schedule::parse_date(text.substr(0, dots));
  const auto last = schedule::parse_date(text.substr(dots + 2));
  if (!first || !last) return std::nullopt;
  return DayRange{.first = *first, .end = *last + 1};
}

std::string written(const char* format, WallTime time, const cctz::time_zone& zone) {
  return std::string(trim(cctz::format(format, time, zone)));
}

void name_period(LocalPeriod& period, const cctz::time_zone& zone) {
  const auto is = [&](DayRange days) {
    return cctz::convert(days.first, zone) == period.from &&
           cctz::convert(days.end, zone) == period.to;
  };
  const auto span = [&](const char* format, std::string_view to) {
    const std::string first = written(format, period.from, zone);
    const std::string last = written(format, period.to - 1ms, zone);
    return first == last ? first : fmt::format("{}{}{}", first, to, last);
  };
  const civil_day first(cctz::convert(period.from, zone));
  const bool year = is(whole(civil_year(first)));
  const bool month = is(whole(civil_month(first)));
  period.title = year ? span("%Y", "") : span(month ? "%B %Y" : "%e %B %Y", " to ");
  period.slug = year ? period.title : span(month ? "%Y-%m" : "%Y-%m-%d", "-to-");
}

template <class Unit>
void cut_into(LocalPeriod& period, const char* format, const cctz::time_zone& zone) {
  Unit unit(cctz::convert(period.from, zone));
  for (WallTime from = period.from; from < period.to; from = cctz::convert(++unit, zone)) {
    // An hour that daylight saving skips begins together with the next.
    if (!period.parts.empty() && period.parts.back().from == from) continue;
    period.parts.push_back({.name = written(format, from, zone), .from = from});
  }
}

Expected<LocalPeriod> describe_period(WallTime from, WallTime to, const cctz::time_zone& zone,
                                      WallTime now) {
  if (from > now) return fail("the period has not begun yet");
  if (from >= to) return fail("the period ends before it begins");
  if (to <= WallTime()) return fail("the period ends before 1970, where no history reaches");
  LocalPeriod period{.from = std::max(from, WallTime()), .to = std::min(to, now + 1ms)};
  name_period(period, zone);
  const Duration length = period.to - period.from;
  if (length <= 25h) {
    cut_into<cctz::civil_hour>(period, "%H:00", zone);
  } else if (length <= std::chrono::days(93)) {
    cut_into<civil_day>(period, "%e %b", zone);
  } else {
    cut_into<civil_month>(period, "%b %Y", zone);
  }
  return period;
}

}  // namespace

Expected<LocalPeriod> named_period(std::string_view name, std::string_view zone, WallTime now) {
  const auto loaded = schedule::load_zone(zone);
  if (!loaded) return std::unexpected(loaded.error());
  std::string text = fold(name);
  std::ranges::replace(text, ' ', '-');
  auto days = relative_days(text, civil_day(cctz::convert(now, *loaded)));
  if (!days) days = dated_days(text);
  if (!days) {
    return fail(
        "{} is not a period; write last-month, this-week, last-7-days, 2026-03 or "
        "2026-03-01..2026-03-07",
        quote(name));
  }
  return describe_period(cctz::convert(days->first, *loaded), cctz::convert(days->end, *loaded),
                         *loaded, now);
}

Expected<LocalPeriod> period_between(WallTime from, WallTime to, std::string_view zone,
                                     WallTime now) {
  const auto loaded = schedule::load_zone(zone);
  if (!loaded) return std::unexpected(loaded.error());
  return describe_period(from, to, *loaded, now);
}

}  // namespace panelfleet::report
