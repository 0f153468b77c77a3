#include "site/schedules.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "schedule/canonical.hpp"
#include "schedule/machine.hpp"
#include "site/schedule_checks.hpp"

namespace panelfleet::site {
namespace {

constexpr size_t max_schedules = 1000;

v1::Result schedule_result(v1::Result::Outcome outcome, std::string detail) {
  v1::Result result;
  result.set_outcome(outcome);
  result.set_detail(std::move(detail));
  return result;
}

}  // namespace

Schedules::Schedules(Parts parts, const std::vector<v1::ScheduleRecord>& schedules,
                     const std::vector<v1::ScheduleProgress>& progress)
    : parts_(std::move(parts)),
      zone_name_(schedule::machine_zone_name()),
      runner_(parts_.clock, [this] { return clock_is_right(); }, schedules, progress) {
  for (const v1::ScheduleRecord& record : schedules) {
    names_.insert(record.schedule().name());
    parts_.bus.retain(record.schedule());
  }
}

v1::Result Schedules::put(const v1::Schedule& schedule, bool force) {
  const Expected<v1::Schedule> valid = schedule::canonical(schedule);
  if (!valid) return schedule_result(v1::Result::INVALID, valid.error());
  if (names_.size() >= max_schedules && !names_.contains(valid->name())) {
    return schedule_result(
        v1::Result::INVALID,
        fmt::format("the limit of {} schedules a site is reached; delete one", max_schedules));
  }
  const auto remarks =
      check_schedule(*valid, governed_by(*valid), parts_.catalog, parts_.clock.wall(), force);
  if (!remarks) {
    v1::Result result = schedule_result(remarks.error().outcome, remarks.error().detail);
    result.set_can_force(remarks.error().can_force);
    return result;
  }

  parts_.store.save(runner_.put(*valid).value());
  parts_.bus.retain(*valid);
  names_.insert(valid->name());
  return schedule_result(v1::Result::OK, fmt::format("{}", fmt::join(*remarks, "; ")));
}

v1::Result Schedules::remove(const std::string& name, bool to_all_sites) {
  const std::string folded = fold(name);
  if (names_.erase(folded) == 0) {
    return schedule_result(to_all_sites ? v1::Result::OK : v1::Result::INVALID,
                           fmt::format("this site has no schedule {}", quote(name)));
  }
  parts_.store.delete_schedule(folded);
  parts_.bus.clear_schedule(folded);
  runner_.erase(folded);
  return schedule_result(v1::Result::OK, "");
}

std::vector<const panel::Panel*> Schedules::governed_by(const v1::Schedule& schedule) const {
  std::vector<const panel::Panel*> governed;
  for (const auto& [id, panel] : parts_.fleet.panels()) {
    if (runner_.would_govern(schedule, panel.info())) governed.push_back(&panel);
  }
  return governed;
}

void Schedules::on_inventory() {
  std::erase_if(drivers_, [this](const auto& entry) {
    if (entry.second.still_there()) return false;
    runner_.remove_panel(entry.first);
    return true;
  });
  for (auto& [id, panel] : parts_.fleet.panels()) {
    const auto [driver, added] =
        drivers_.try_emplace(id, parts_.clock, parts_.fleet, parts_.store, panel);
    if (added) {
      runner_.add_panel(driver->second);
    } else {
      runner_.tags_changed(id);
    }
  }
}

void Schedules::begin_power_command(panel::Panel& panel, panel::Power power,
                                    const v1::Command& command) {
  std::optional<WallTime> until;
  if (command.has_hold_until()) until = to_wall_time(command.hold_until());
  power_commands_.emplace(std::pair(panel.id(), command.id()),
                          runner_.power_command(panel.id(), on_or_off(power), until));
}

void Schedules::end_power_command(panel::Panel& panel, const v1::Command& command,
                                  const v1::Result& result) {
  const auto begun = power_commands_.extract({panel.id(), command.id()});
  // Power may have been set although another of the command's values was not.
  if (begun)
    begun.mapped()(result.outcome() == v1::Result::OK || result.values().contains("power"));
}

void Schedules::describe(v1::Health& health) const {
  health.set_timezone(zone_name_);
  health.set_waiting_for_clock(waiting_for_clock_);
}

bool Schedules::clock_is_right() {
  const bool waiting = !schedule::clock_has_settled(parts_.options.clock_wait);
  if (std::exchange(waiting_for_clock_, waiting) != waiting) parts_.on_health_changed();
  return !waiting;
}

}  // namespace panelfleet::site
