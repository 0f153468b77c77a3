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
      controller_(
          parts_.clock,
          {.journal = {
               .append = [this](v1::Event event) { parts_.store.append(std::move(event)); },
               .save = [this](const v1::ScheduleProgress& each) { parts_.store.save(each); }},
           .clock_is_right = [this] { return clock_is_right(); }},
          schedules, progress) {
  for (const v1::ScheduleRecord& record : schedules) parts_.bus.retain(record.schedule());
}

v1::Result Schedules::put(const v1::Schedule& schedule, bool force) {
  const Expected<v1::Schedule> valid = schedule::canonical(schedule);
  if (!valid) return schedule_result(v1::Result::INVALID, valid.error());
  const auto& stored = controller_.schedules();
  if (stored.size() >= max_schedules && !stored.contains(valid->name())) {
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

  parts_.store.save(controller_.put(*valid));
  parts_.bus.retain(*valid);
  parts_.on_health_changed();
  return schedule_result(v1::Result::OK, fmt::format("{}", fmt::join(*remarks, "; ")));
}

v1::Result Schedules::remove(const std::string& name, bool to_all_sites) {
  const std::string folded = fold(name);
  if (!controller_.schedules().contains(folded)) {
    return schedule_result(to_all_sites ? v1::Result::OK : v1::Result::INVALID,
                           fmt::format("this site has no schedule {}", quote(name)));
  }
  parts_.store.delete_schedule(folded);
  parts_.bus.clear(bus::Topic::Kind::schedule, folded);
  controller_.erase(folded);
  parts_.on_health_changed();
  return schedule_result(v1::Result::OK, "");
}

std::vector<const panel::Panel*> Schedules::governed_by(const v1::Schedule& schedule) const {
  std::vector<const panel::Panel*> governed;
  for (const auto& [id, panel] : parts_.fleet.panels()) {
    if (controller_.would_govern(schedule, panel.info())) governed.push_back(&panel);
  }
  return governed;
}

void Schedules::describe(v1::Health& health) const {
  health.set_timezone(zone_name_);
  health.set_waiting_for_clock(waiting_for_clock_);
  health.clear_schedule_faults();
  for (const auto& [name, running] : controller_.schedules()) {
    const auto& calendar = running.active->calendar();
    if (!calendar) (*health.mutable_schedule_faults())[name] = calendar.error();
  }
}

bool Schedules::clock_is_right() {
  const bool waiting = !schedule::clock_has_settled(parts_.options.clock_wait);
  if (std::exchange(waiting_for_clock_, waiting) != waiting) parts_.on_health_changed();
  return !waiting;
}

}  // namespace panelfleet::site
