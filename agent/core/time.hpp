#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "core/expected.hpp"

namespace google::protobuf {
class Timestamp;
}

namespace panelfleet {

using namespace std::chrono_literals;

using Duration = std::chrono::milliseconds;
// For timeouts and pacing: it never jumps.
using Instant = std::chrono::steady_clock::time_point;
// For calendars and history: it jumps when the machine's clock is set.
using WallTime = std::chrono::sys_time<Duration>;

google::protobuf::Timestamp to_timestamp(WallTime time);
WallTime to_wall_time(const google::protobuf::Timestamp& timestamp);

// Reads `500ms`, `10s`, `1.5h`, `1h30m` or `400d`. A bare number is ambiguous, unless it is 0.
Expected<Duration> parse_duration(std::string_view text);
// Writes a duration in the largest unit that holds it exactly.
std::string format_duration(Duration duration);

}  // namespace panelfleet
