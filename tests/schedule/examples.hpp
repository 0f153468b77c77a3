#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <stdexcept>

#include "core/json.hpp"
#include "schedule/week.hpp"

namespace panelfleet::schedule {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

inline constexpr Power on = v1::PanelState::ON;
inline constexpr Power off = v1::PanelState::OFF;

inline constexpr auto office =
    R"("windows":[{"days":["mon-fri"],"on_at":"8:00","off_at":"18:30"}])";

// A schedule for all panels, in UTC, unless `fields` say otherwise.
inline v1::Schedule schedule_with(const std::string& fields) {
  v1::Schedule schedule;
  if (const auto read = from_json("{" + fields + "}", schedule); !read) {
    throw std::invalid_argument(read.error());
  }
  if (schedule.name().empty()) schedule.set_name("hours");
  if (schedule.timezone().empty()) schedule.set_timezone("UTC");
  if (!schedule.has_target()) schedule.mutable_target()->set_all(true);
  return schedule;
}

inline Calendar calendar_with(const std::string& fields) {
  return Calendar::of(schedule_with(fields)).value();
}

// Reads `2027-01-04 08:00`, or `04 08:00` in January 2027, whose 4th is a Monday.
inline WallTime utc(std::string text) {
  if (text[2] == ' ') text = "2027-01-" + text;
  if (text.size() == 16) text += ":00";
  WallTime time;
  if (!cctz::parse("%Y-%m-%d %H:%M:%S", text, cctz::utc_time_zone(), &time)) {
    throw std::invalid_argument(text);
  }
  return time;
}

// The reverse of `utc`.
inline std::string when(WallTime time) {
  std::string text = cctz::format("%Y-%m-%d %H:%M:%S", time, cctz::utc_time_zone());
  if (text.ends_with(":00")) text.resize(16);
  return text.starts_with("2027-01-") ? text.substr(8) : text;
}

inline std::string told(const ScheduledChange& change) {
  return fmt::format("{} {}{}{}", when(change.at),
                     change.kind == ScheduledChange::Kind::settings
                         ? "set"
                         : v1::PanelState::Power_Name(change.power),
                     change.kind == ScheduledChange::Kind::lone ? " lone" : "",
                     change.set.empty() ? "" : " " + to_text(record_value(change.set)));
}

inline std::vector<std::string> told(const std::vector<ScheduledChange>& changes) {
  std::vector<std::string> lines;
  lines.reserve(changes.size());
  for (const ScheduledChange& change : changes) lines.push_back(told(change));
  return lines;
}

inline std::vector<std::string> told(const std::map<std::string, TimedValue>& settings) {
  std::vector<std::string> lines;
  lines.reserve(settings.size());
  for (const auto& [name, setting] : settings) {
    lines.push_back(
        fmt::format("{}={} since {}", name, to_text(setting.value), when(setting.since)));
  }
  return lines;
}

inline std::string told(const PanelTimer& timer) {
  const auto time = [](std::optional<TimeOfDay> t) { return t ? format_time_of_day(*t) : ""; };
  return fmt::format("{} {}-{}{}", format_days(timer.days), time(timer.on), time(timer.off),
                     timer.source.empty() ? "" : " " + timer.source);
}

inline std::vector<std::string> told(const TimerBank& bank) {
  std::vector<std::string> lines;
  for (const auto& timer : bank) {
    if (timer) lines.push_back(told(*timer));
  }
  return lines;
}

inline std::string office_with(std::string_view more) { return fmt::format("{},{}", office, more); }

}  // namespace panelfleet::schedule
