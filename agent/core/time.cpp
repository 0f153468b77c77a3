#include "core/time.hpp"

#include <google/protobuf/timestamp.pb.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/text.hpp"

namespace panelfleet {
namespace {

struct TimeUnit {
  std::string_view symbol;
  std::string_view word;
  Duration length;
};

constexpr std::array time_units{
    TimeUnit{.symbol = "d", .word = "days", .length = 24h},
    TimeUnit{.symbol = "h", .word = "hours", .length = 1h},
    TimeUnit{.symbol = "m", .word = "minutes", .length = 1min},
    TimeUnit{.symbol = "s", .word = "seconds", .length = 1s},
    TimeUnit{.symbol = "ms", .word = "milliseconds", .length = 1ms},
};

constexpr Duration max_duration = std::chrono::days(36'500);

const TimeUnit* find_time_unit(std::string_view name) {
  const auto* unit = std::ranges::find_if(time_units, [&](const TimeUnit& candidate) {
    return name == candidate.symbol || (name.size() >= 3 && candidate.word.starts_with(name));
  });
  return unit == time_units.end() ? nullptr : unit;
}

}  // namespace

google::protobuf::Timestamp to_timestamp(WallTime time) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(time);
  google::protobuf::Timestamp timestamp;
  timestamp.set_seconds(seconds.time_since_epoch().count());
  timestamp.set_nanos(static_cast<int>(std::chrono::nanoseconds(time - seconds).count()));
  return timestamp;
}

WallTime to_wall_time(const google::protobuf::Timestamp& timestamp) {
  // A binary message can hold any number. These are the years 1 to 9999.
  const auto seconds = std::clamp<int64_t>(timestamp.seconds(), -62'135'596'800, 253'402'300'799);
  return WallTime(std::chrono::seconds(seconds) + Duration(timestamp.nanos() / 1'000'000));
}

Expected<Duration> parse_duration(std::string_view text) {
  const std::string folded = fold(text);
  if (folded == "0") return Duration::zero();

  double total = 0;
  std::string_view rest = folded;
  do {
    double count = 0;
    const auto [end, error] =
        std::from_chars(rest.begin(), rest.end(), count, std::chars_format::fixed);
    rest = trim({end, rest.end()});
    const std::string_view name = rest.substr(0, rest.find_first_of("0123456789 "));
    const TimeUnit* unit = find_time_unit(name);
    if (error != std::errc() || unit == nullptr || !std::isfinite(count) || count < 0) {
      return fail("{} is not a duration; write a number and a unit, such as 10s, 15m, 2h or 400d",
                  quote(text));
    }
    total += count * static_cast<double>(unit->length.count());
    rest = trim(rest.substr(name.size()));
  } while (!rest.empty());

  if (total > static_cast<double>(max_duration.count())) {
    return fail("{} is too long; the limit is {}", quote(text), format_duration(max_duration));
  }
  return Duration(std::llround(total));
}

std::string format_duration(Duration duration) {
  if (duration == Duration::zero()) return "0s";
  const auto* unit = std::ranges::find_if(
      time_units, [&](const TimeUnit& candidate) { return duration % candidate.length == 0ms; });
  return fmt::format("{}{}", duration / unit->length, unit->symbol);
}

}  // namespace panelfleet
