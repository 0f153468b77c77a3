#include <algorithm>
#include <set>

#include "config/inventory.hpp"
#include "config/inventory_import.hpp"
#include "config/schedule_file.hpp"
#include "core/address.hpp"
#include "core/text.hpp"
#include "schedule/calendar.hpp"
#include "schedule/canonical.hpp"
#include "schedule/holidays.hpp"
#include "targets.hpp"

namespace panelfleet::fuzz {

namespace {

void require_valid(const config::Inventory& panels) {
  std::set<std::string> ids;
  for (const v1::Panel& panel : panels) {
    require(is_name(panel.id()) && ids.insert(panel.id()).second, "ids are unique names");
    require(std::ranges::all_of(panel.tags(), is_name), "tags are names");
    require(parse_address(panel.address(), 0).has_value(), "an address is complete");
    const profiles::Profile* profile = catalog().find(panel.profile());
    require(profile != nullptr && panel.monitor_id() >= profile->framing().min_monitor_id &&
                panel.monitor_id() <= profile->framing().max_monitor_id,
            "the profile can address the panel");
    require(v1::Panel().ParseFromString(panel.SerializeAsString()), "a row can be published");
  }
}

}  // namespace

void inventory(std::string_view input) {
  const auto file = config::parse_inventory_file(input, "panels.csv", catalog());
  if (file) {
    require_valid(file->panels);
    require(file->panels.size() == file->table.rows.size(), "each panel has its row");
    std::ranges::for_each(file->warnings, require_utf8);
  } else {
    require(file.error().starts_with("panels.csv"), "an error names its file");
    require_utf8(file.error());
  }

  const auto plan = config::plan_import(input, "panels.csv", {}, {}, catalog());
  require_valid(plan.added);
  std::ranges::for_each(plan.problems, require_utf8);
  if (plan.added.empty()) return;
  const auto again = config::plan_import(input, "panels.csv", plan.added, {}, catalog());
  require(again.unchanged.size() == plan.added.size() && again.put_panels().empty(),
          "the same import twice changes nothing");
}

void holidays(std::string_view input) {
  const auto read = schedule::read_holidays(input, cctz::civil_day(2027, 1, 4));
  if (!read) {
    require_utf8(read.error());
    return;
  }
  for (const std::string& note : read->notes) require_utf8(note);
  v1::Schedule hours;
  hours.set_name("hours");
  hours.mutable_target()->set_all(true);
  hours.add_windows()->set_on_at("08:00");
  require(schedule::add_holidays(hours, *read).has_value(), "holidays fit an empty schedule");
  require(schedule::canonical(hours).has_value(), "holidays make a valid schedule");
  const std::string once = hours.SerializeAsString();
  require(v1::Schedule().ParseFromString(once), "it can be published");
  require(schedule::add_holidays(hours, *read) && hours.SerializeAsString() == once,
          "the same file twice changes nothing");
}

void schedule(std::string_view input) {
  const auto parsed = config::parse_schedule(input, "schedule.yaml");
  if (!parsed) {
    require(parsed.error().starts_with("schedule.yaml"), "an error names its file");
    require_utf8(parsed.error());
    return;
  }
  require(v1::Schedule().ParseFromString(parsed->SerializeAsString()), "it can be published");
  const auto calendar = schedule::Calendar::of(*parsed);
  require(calendar.has_value(), "what was accepted has a calendar");

  // Two weeks around a change to summer time.
  constexpr WallTime from{std::chrono::sys_days(std::chrono::year(2027) / 3 / 21)};
  const auto changes = calendar->changes(from, from + std::chrono::days(14));
  require(std::ranges::is_sorted(changes, {}, &schedule::ScheduledChange::at),
          "changes are in order");
  require(calendar->position(from).valid_until > from, "a position lasts a while");
}

}  // namespace panelfleet::fuzz
