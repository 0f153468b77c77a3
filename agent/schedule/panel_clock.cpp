#include "schedule/panel_clock.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

namespace panelfleet::schedule {

std::vector<std::string> clock_settings() {
  return {"clock_year", "clock_month", "clock_day", "clock_hour", "clock_minute"};
}

std::vector<ClockWrite> clock_corrections(const Values& reading, cctz::civil_minute now) {
  const std::vector<std::string> names = clock_settings();
  std::array<int, 5> shown{};
  std::ranges::transform(names, shown.begin(), [&](const std::string& name) {
    const auto value = reading.find(name);
    return value == reading.end() ? -1 : static_cast<int>(value->second.number_value());
  });
  auto& [year, month, day, hour, minute] = shown;
  if (std::abs(cctz::civil_minute(year, month, day, hour, minute) - now) <= 1) return {};

  const std::array right{static_cast<int>(now.year()), now.month(), now.day(), now.hour(),
                         now.minute()};
  std::vector<ClockWrite> writes;
  if (day > 28 && (year != right[0] || month != right[1])) {
    // The date must exist after every step.
    day = 1;
    writes.push_back({.setting = "clock_day", .value = day});
  }
  for (size_t i = 0; i < names.size(); ++i) {
    if (shown[i] != right[i]) writes.push_back({.setting = names[i], .value = right[i]});
  }
  return writes;
}

}  // namespace panelfleet::schedule
