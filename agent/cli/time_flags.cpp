#include "cli/time_flags.hpp"

#include <google/protobuf/util/time_util.h>

#include <ctime>

#include "cli/output.hpp"
#include "core/text.hpp"

namespace panelfleet::cli {
namespace {

std::optional<WallTime> parse_local(const std::string& text, const char* format, int days_later) {
  std::tm local{.tm_isdst = -1};
  const char* rest = strptime(text.c_str(), format, &local);
  const auto day = std::chrono::year(local.tm_year + 1900) / (local.tm_mon + 1) / local.tm_mday;
  if (rest == nullptr || *rest != '\0' || !day.ok() || local.tm_year < 70) return std::nullopt;
  local.tm_mday += days_later;
  return WallTime(std::chrono::seconds(std::mktime(&local)));
}

// A date alone means its first moment, or with `whole_day` its end.
Expected<WallTime> parse_time(std::string_view input, bool whole_day) {
  const std::string text(trim(input));
  if (const auto day = parse_local(text, "%F", whole_day ? 1 : 0)) return *day;
  for (const char* format : {"%F %R", "%F %T", "%FT%R", "%FT%T"}) {
    if (const auto moment = parse_local(text, format, 0)) return *moment;
  }
  google::protobuf::Timestamp exact;
  if (google::protobuf::util::TimeUtil::FromString(text, &exact)) return to_wall_time(exact);
  return fail("{} is not a time; write 2027-01-04, '2027-01-04 08:00' or 2027-01-04T07:00:00Z",
              quote(text));
}

}  // namespace

WallTime current_time() { return std::chrono::floor<Duration>(std::chrono::system_clock::now()); }

void add_period_flags(CLI::App& command, PeriodFlags& flags) {
  auto* since = command.add_option("--since", flags.since, "This long ago, such as 12h or 7d");
  since->type_name("TIME");
  auto* from = command.add_option("--from", flags.from, "A date, or a date and a time")
                   ->type_name("DATE")
                   ->excludes(since);
  auto* to = command.add_option("--to", flags.to, "The same; a date alone includes that day")
                 ->type_name("DATE");
  command.add_option("--period", flags.name, "Such as last-month, this-week or 2026-03")
      ->type_name("PERIOD")
      ->excludes(since, from, to);
}

Expected<PeriodBounds> to_period(const PeriodFlags& flags) {
  if (!flags.name.empty()) {
    const auto named = report::named_period(flags.name, "", current_time());
    if (!named) return fail("--period: {}", named.error());
    return PeriodBounds{.from = named->from, .to = named->to};
  }
  PeriodBounds period;
  if (!flags.since.empty()) {
    const auto ago = parse_duration(flags.since);
    const auto from =
        ago ? std::max(current_time() - *ago, WallTime()) : parse_time(flags.since, false);
    if (!from) return fail("--since: {}", ago.error());
    period.from = *from;
  }
  if (!flags.from.empty()) {
    const auto from = parse_time(flags.from, false);
    if (!from) return fail("--from: {}", from.error());
    period.from = *from;
  }
  if (!flags.to.empty()) {
    const auto to = parse_time(flags.to, true);
    if (!to) return fail("--to: {}", to.error());
    period.to = *to;
  }
  if (period.from && period.to && *period.from >= *period.to) {
    return fail("the period ends before it begins");
  }
  return period;
}

Expected<report::LocalPeriod> to_local_period(const PeriodFlags& flags) {
  if (flags.empty()) return report::named_period(report::default_period, "", current_time());
  const auto bounds = to_period(flags);
  if (!bounds) return std::unexpected(bounds.error());
  if (!bounds->from) return fail("--to needs --from or --since");
  return report::period_between(*bounds->from, bounds->to.value_or(WallTime::max()), "",
                                current_time());
}

Expected<WallTime> parse_future_time(std::string_view text) {
  const WallTime now = current_time();
  if (const auto delay = parse_duration(text)) return now + *delay;
  const std::string today = fmt::format("{:.10} {}", local_time(now), trim(text));
  for (const int days_later : {0, 1}) {
    const auto moment = parse_local(today, "%F %R", days_later);
    if (moment && *moment > now) return *moment;
  }
  const auto moment = parse_time(text, false);
  if (!moment) return fail("{} is not a time; write 2h, 18:00 or '2027-01-04 08:00'", quote(text));
  if (*moment <= now) return fail("{} has passed", quote(text));
  return moment;
}

}  // namespace panelfleet::cli
