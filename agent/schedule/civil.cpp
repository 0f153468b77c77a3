#include "schedule/civil.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <ranges>

#include "core/text.hpp"
#include "schedule/old_zone_names.hpp"

namespace panelfleet::schedule {
namespace {

// The numbers in `text` if it has one of `shapes`, in which 0 stands for any digit.
std::vector<int> numbers_in(std::string_view text, std::initializer_list<std::string_view> shapes) {
  std::string shape(text);
  std::ranges::replace_if(shape, [](char c) { return c >= '0' && c <= '9'; }, '0');
  if (std::ranges::find(shapes, shape) == shapes.end()) return {};

  std::vector<int> numbers;
  for (size_t at = 0; at < text.size(); ++at) {
    at = std::from_chars(&text[at], text.end(), numbers.emplace_back()).ptr - text.data();
  }
  return numbers;
}

std::optional<size_t> find_weekday(std::string_view name) {
  for (size_t day = 0; day < weekdays.size(); ++day) {
    if (name.size() >= 2 && weekdays[day].starts_with(name)) return day;
  }
  return std::nullopt;
}

std::filesystem::path zone_folder() {
  const char* custom = std::getenv("TZDIR");
  return custom != nullptr && *custom != '\0' ? custom : "/usr/share/zoneinfo";
}

// Picks from the zone folder's own listings, so that no name can lead outside it.
std::optional<std::string> find_zone_file(std::string_view name) {
  namespace fs = std::filesystem;
  const fs::path root = zone_folder();
  fs::path found;
  for (const auto part : std::views::split(name, '/')) {
    const std::string wanted = fold({part.begin(), part.end()});
    std::error_code unreadable;
    const auto entry = std::find_if(
        fs::directory_iterator(root / found, unreadable), fs::directory_iterator(),
        [&](const fs::path& path) { return fold(path.filename().native()) == wanted; });
    if (entry == fs::directory_iterator()) return std::nullopt;
    found /= entry->path().filename();
  }
  return found.string();
}

}  // namespace

Expected<TimeOfDay> parse_time_of_day(std::string_view text) {
  std::vector<int> parts = numbers_in(trim(text), {"0:00", "00:00", "0:00:00", "00:00:00"});
  if (!parts.empty()) {
    parts.resize(3);
    const TimeOfDay time = parts[0] * 1h + parts[1] * 1min + parts[2] * 1s;
    if (parts[1] < 60 && parts[2] < 60 && time <= 24h) return time;
  }
  return fail("{} is not a time of day; write HH:MM or HH:MM:SS, from 00:00 to 24:00", quote(text));
}

std::string format_time_of_day(TimeOfDay time) {
  const std::string minutes = fmt::format("{:02}:{:02}", time / 1h, time % 1h / 1min);
  return time % 1min == 0s ? minutes : fmt::format("{}:{:02}", minutes, time % 1min / 1s);
}

Expected<Days> parse_days(std::string_view text) {
  const std::string name = fold(text);
  if (name == "daily") return Days().set();
  if (name == "weekdays") return parse_days("mon-fri");
  if (name == "weekend" || name == "weekends") return parse_days("sat-sun");

  const std::string_view range = name;
  const size_t dash = range.find('-');
  const auto first = find_weekday(trim(range.substr(0, dash)));
  const auto last =
      dash == std::string_view::npos ? first : find_weekday(trim(range.substr(dash + 1)));
  if (!first || !last) {
    return fail("{} is not a day; write mon, tue, wed, thu, fri, sat, sun, or a range like mon-fri",
                quote(text));
  }
  Days days;
  for (size_t day = *first; day != *last; day = (day + 1) % days.size()) days.set(day);
  return days.set(*last);
}

std::vector<std::string> day_names(Days days) {
  std::vector<std::string> names;
  for (size_t day = 0; day < days.size(); ++day) {
    if (days[day]) names.emplace_back(weekdays[day].substr(0, 3));
  }
  return names;
}

std::string format_days(Days days) {
  std::vector<std::string> runs;
  for (size_t day = 0; day < days.size(); ++day) {
    if (!days[day]) continue;
    const size_t first = day;
    while (day + 1 < days.size() && days[day + 1]) ++day;
    runs.push_back(first == day ? fmt::format("{:.3}", weekdays[day])
                                : fmt::format("{:.3}-{:.3}", weekdays[first], weekdays[day]));
  }
  return fmt::format("{}", fmt::join(runs, ","));
}

size_t weekday_of(cctz::civil_day day) { return static_cast<size_t>(cctz::get_weekday(day)); }

Expected<cctz::civil_day> parse_date(std::string_view text) {
  std::vector<int> parts =
      numbers_in(trim(text), {"0000-00-00", "0000-0-00", "0000-00-0", "0000-0-0", "0000/00/00"});
  if (parts.empty()) {
    parts = numbers_in(trim(text), {"00.00.0000", "0.00.0000", "00.0.0000", "0.0.0000"});
    std::ranges::reverse(parts);
  }
  if (parts.empty()) return fail("{} is not a date; write YYYY-MM-DD", quote(text));
  const cctz::civil_day day(parts[0], parts[1], parts[2]);
  if (day.month() != parts[1] || day.day() != parts[2]) {
    return fail("{} is not in the calendar; write YYYY-MM-DD", quote(text));
  }
  if (day.year() < 1970) return fail("{} is before 1970", quote(text));
  return day;
}

std::string format_date(cctz::civil_day day) {
  return fmt::format("{:04}-{:02}-{:02}", day.year(), day.month(), day.day());
}

Expected<cctz::time_zone> load_zone(std::string_view name) {
  if (trim(name).empty()) return cctz::local_time_zone();
  if (fold(name) == "utc") return cctz::utc_time_zone();
  cctz::time_zone zone;
  // A copy such as posix/Asia/Calcutta takes two steps.
  constexpr int max_renames = 2;
  std::optional<std::string> candidate(name);
  for (int renames = 0; candidate && renames <= max_renames; ++renames) {
    const auto file = find_zone_file(*candidate);
    if (file && cctz::load_time_zone(*file, &zone)) return zone;
    candidate = present_zone_name(*candidate, zone_folder());
  }
  return fail(
      "{} is not a time zone in this machine's tzdata; write an IANA name like Europe/Berlin",
      quote(name));
}

}  // namespace panelfleet::schedule
