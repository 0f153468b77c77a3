#include <algorithm>

#include "config/schedule_file.hpp"
#include "core/json.hpp"
#include "holidays/holidays.hpp"
#include "schedule/calendar.hpp"
#include "schedule/canonical.hpp"
#include "schedule/wanted.hpp"
#include "targets.hpp"

namespace panelfleet::fuzz {

void holidays(std::string_view input) {
  const auto read = holidays::read_holidays(input, cctz::civil_day(2027, 1, 4));
  if (!read) {
    require_utf8(read.error());
    return;
  }
  for (const std::string& note : read->notes) require_utf8(note);
  v1::Schedule hours;
  hours.set_name("hours");
  hours.mutable_target()->set_all(true);
  hours.add_windows()->set_on_at("08:00");
  require(holidays::add_holidays(hours, *read).has_value(), "holidays fit an empty schedule");
  require(schedule::canonical(hours).has_value(), "holidays make a valid schedule");
  const std::string once = hours.SerializeAsString();
  require_sendable(hours);
  require(holidays::add_holidays(hours, *read) && hours.SerializeAsString() == once,
          "the same file twice changes nothing");
}

void schedule(std::string_view input) {
  const auto parsed = config::parse_schedule(input, "schedule.yaml");
  if (!parsed) {
    require_file_error(parsed.error(), "schedule.yaml");
    return;
  }
  require_sendable(*parsed);
  const auto calendar = schedule::Calendar::of(*parsed);
  require(calendar.has_value(), "what was accepted has a calendar");

  // Two weeks around a change to summer time.
  constexpr WallTime from{std::chrono::sys_days(std::chrono::year(2027) / 3 / 21)};
  const auto changes = calendar->changes(from, from + std::chrono::days(14));
  require(std::ranges::is_sorted(changes, {}, &schedule::ScheduledChange::at),
          "changes are in order");
  require(calendar->position(from).valid_until > from, "a position lasts a while");
}

void policy(std::string_view input) {
  const auto parsed = config::parse_policy(input, "policy.yaml");
  if (!parsed) {
    require_file_error(parsed.error(), "policy.yaml");
    return;
  }
  require_sendable(*parsed);
  const auto again = schedule::canonical(*parsed);
  require(again && to_sorted_binary(*again) == to_sorted_binary(*parsed),
          "an agent stores it as it is");

  constexpr WallTime now{std::chrono::sys_days(std::chrono::year(2027) / 3 / 28)};
  const auto active = std::make_shared<const schedule::ActivePolicy>(*parsed);
  if (active->hours) active->hours->refresh(now);
  const auto wanted = schedule::wanted({.policies = {active}}, {}, {}, now);
  require(!wanted.power && !wanted.settings.contains("power"), "a policy never switches power");
  require(active->hours || wanted.settings.size() == parsed->set().size(),
          "one without hours always applies");
}

}  // namespace panelfleet::fuzz
