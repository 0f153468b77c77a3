#include "simulator/panel_clock.hpp"

#include <algorithm>
#include <array>

namespace panelfleet::simulator {

using std::chrono::days;
using std::chrono::floor;
using std::chrono::minutes;

PanelClock::PanelClock(Clock& clock, PanelMemory& memory,
                       std::function<void(bool, const Value&)> on_switch)
    : clock_(clock),
      memory_(memory),
      on_switch_(std::move(on_switch)),
      origin_(clock.booted_at()),
      tick_(clock) {}

WallTime PanelClock::now() const { return origin_ + clock_.uptime(); }

void PanelClock::show() {
  const WallTime time = now();
  const std::chrono::year_month_day date(floor<days>(time));
  const std::chrono::hh_mm_ss time_of_day(time - floor<days>(time));
  memory_.store("clock_year", number_value(static_cast<int>(date.year())));
  memory_.store("clock_month", number_value(static_cast<unsigned>(date.month())));
  memory_.store("clock_day", number_value(static_cast<unsigned>(date.day())));
  memory_.store("clock_hour", number_value(static_cast<double>(time_of_day.hours().count())));
  memory_.store("clock_minute", number_value(static_cast<double>(time_of_day.minutes().count())));
}

void PanelClock::take_settings() {
  const auto part = [&](std::string_view name) {
    return static_cast<int>(memory_.recall(name).number_value());
  };
  const auto month = std::chrono::year(part("clock_year")) / part("clock_month");
  if (month.ok()) {
    const auto day =
        std::min(std::chrono::day(part("clock_day")), (month / std::chrono::last).day());
    const Minute wanted = std::chrono::sys_days(month / day) +
                          std::chrono::hours(part("clock_hour")) + minutes(part("clock_minute"));
    origin_ += wanted - floor<minutes>(now());
  }

  timers_.clear();
  for (int number = 1; number <= 7; ++number) {
    const Value timer = memory_.recall(fmt::format("timer_{}", number));
    if (timer.struct_value().fields().contains("days")) {
      timers_.push_back(timer.struct_value().fields());
    }
  }
  await_next_minute();
}

void PanelClock::skip(std::chrono::seconds span) {
  const Minute last = floor<minutes>(now());
  origin_ += span;
  run_timers_since(last);
}

void PanelClock::await_next_minute() {
  tick_.cancel();
  if (timers_.empty()) return;
  const Minute last = floor<minutes>(now());
  tick_.after(last + 1min - now(), [this, last] { run_timers_since(last); });
}

void PanelClock::run_timers_since(Minute last) {
  // Timers repeat weekly, so earlier minutes would change nothing.
  const Minute present = floor<minutes>(now());
  const Minute first = std::max<Minute>(last + 1min, present - days(7));
  for (Minute minute = first; minute <= present; minute += 1min) run_timers_at(minute);
  await_next_minute();
}

void PanelClock::run_timers_at(Minute minute) {
  constexpr std::array names{"sun", "mon", "tue", "wed", "thu", "fri", "sat"};
  const auto day = floor<days>(minute);
  const std::string today = names.at(std::chrono::weekday(day).c_encoding());
  const auto elapsed = (minute - day).count();
  const std::string time = fmt::format("{:02}:{:02}", elapsed / 60, elapsed % 60);

  for (Values& timer : timers_) {
    const auto& listed = timer["days"].list_value().values();
    if (std::ranges::find(listed, today, &Value::string_value) == listed.end()) continue;
    if (timer["off_at"].string_value() == time) on_switch_(false, Value());
    if (timer["on_at"].string_value() == time) on_switch_(true, timer["source"]);
  }
}

}  // namespace panelfleet::simulator
