#include "console/preview.hpp"

#include "schedule/calendar.hpp"

namespace panelfleet::console {

Expected<v1::Preview> preview(const v1::Schedule& schedule, WallTime now) {
  constexpr int max_switches = 14;
  constexpr std::chrono::weeks step(1);
  constexpr std::chrono::weeks horizon(53);

  const auto calendar = schedule::Calendar::of(schedule);
  if (!calendar) return std::unexpected(calendar.error());

  v1::Preview preview;
  if (const auto edge = calendar->position(now).edge) preview.set_now(edge->power);
  for (WallTime from = now; from < now + horizon; from += step) {
    for (const auto& change : calendar->switches(from, from + step)) {
      *preview.add_switches() = to_switch(change);
      if (preview.switches_size() == max_switches) return preview;
    }
  }
  return preview;
}

}  // namespace panelfleet::console
