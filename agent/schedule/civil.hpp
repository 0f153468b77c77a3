#pragma once

#include <cctz/civil_time.h>
#include <cctz/time_zone.h>

#include <array>
#include <bitset>
#include <string>
#include <string_view>
#include <vector>

#include "core/expected.hpp"
#include "core/time.hpp"

// Days, times and zones as people write them.
namespace panelfleet::schedule {

// Since local midnight.
using TimeOfDay = std::chrono::seconds;
// Bit 0 is Monday.
using Days = std::bitset<7>;

inline constexpr std::array<std::string_view, 7> weekdays{
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};

// Reads `8:00`, `08:00` or `08:00:30`, up to `24:00`.
Expected<TimeOfDay> parse_time_of_day(std::string_view text);
// Writes `08:00`, with seconds if there are any.
std::string format_time_of_day(TimeOfDay time);

// Reads `mon`, `Monday`, a range such as `mon-fri`, `weekdays`, `weekend` or `daily`.
Expected<Days> parse_days(std::string_view text);
// `mon` to `sun`, in that order.
std::vector<std::string> day_names(Days days);
// For people: `mon-fri,sun`.
std::string format_days(Days days);
// The day's bit in Days.
size_t weekday_of(cctz::civil_day day);

// Reads `2027-12-24`, `2027/12/24` or `24.12.2027`. `01/02/2027` could be either of two days.
Expected<cctz::civil_day> parse_date(std::string_view text);
std::string format_date(cctz::civil_day day);

// The IANA zone of that name, in any letter case, or the machine's if the name is empty. An old
// name that the machine no longer has gives the zone under its present name.
Expected<cctz::time_zone> load_zone(std::string_view name);

}  // namespace panelfleet::schedule
