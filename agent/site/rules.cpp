#include "site/rules.hpp"

#include <fmt/ranges.h>

#include "core/dry_run.hpp"
#include "core/target.hpp"
#include "core/text.hpp"
#include "schedule/canonical.hpp"
#include "schedule/machine.hpp"
#include "schedule/rule_changes.hpp"
#include "site/command_checks.hpp"
#include "site/rule_checks.hpp"

namespace panelfleet::site {
namespace {

constexpr size_t max_schedules = 1000;
constexpr size_t max_policies = 200;

std::unexpected<profiles::Rejection> invalid(std::string detail) {
  return std::unexpected(
      profiles::Rejection{.outcome = v1::Result::INVALID, .detail = std::move(detail)});
}

schedule::Rulebook rulebook_of(const storage::Snapshot& stored) {
  schedule::Rulebook rulebook;
  for (const v1::ScheduleRecord& record : stored.schedules) rulebook.put(record);
  for (const v1::Policy& policy : stored.policies) rulebook.put(policy);
  return rulebook;
}

template <class Rule>
void note_replacement(const Rule& before, const Rule& after, v1::Effect& effect) {
  effect.set_replaces(true);
  for (std::string& line : schedule::describe_changes(before, after))
    effect.add_changes(std::move(line));
}

}  // namespace

Rules::Rules(Parts parts, const storage::Snapshot& stored)
    : parts_(std::move(parts)),
      zone_name_(schedule::machine_zone_name()),
      controller_(
          parts_.clock,
          {.journal = {
               .append = [this](v1::Event event) { parts_.store.append(std::move(event)); },
               .save = [this](const v1::ScheduleProgress& each) { parts_.store.save(each); },
               .note_wanted = [this](const v1::WantedChange& each) { parts_.store.append(each); }},
           .clock_is_right = [this] { return clock_is_right(); }},
          rulebook_of(stored), stored.progress) {
  for (const v1::ScheduleRecord& record : stored.schedules) parts_.bus.retain(record.schedule());
  for (const v1::Policy& policy : stored.policies) parts_.bus.retain(policy);
}

v1::Result Rules::edit(const v1::Command& command, bool to_all_sites) {
  Checked checked = draft(command);
  v1::Result result;
  if (!checked) {
    const bool deletes = !command.has_put_schedule() && !command.has_put_policy();
    result.set_outcome(deletes && to_all_sites ? v1::Result::OK : checked.error().outcome);
    result.set_detail(checked.error().detail);
    result.set_can_force(checked.error().can_force);
    return result;
  }
  checked->commit();
  controller_.adopt(std::move(checked->rulebook));
  parts_.on_health_changed();

  std::vector<std::string>& notes = checked->warnings;
  notes.insert(notes.begin(), checked->effect.remarks().begin(), checked->effect.remarks().end());
  result.set_outcome(v1::Result::OK);
  result.set_detail(fmt::format("{}", fmt::join(notes, "; ")));
  *result.mutable_effect() = std::move(checked->effect);
  return result;
}

v1::Answer Rules::dry_run(const v1::Query& query) {
  v1::Answer answer;
  answer.set_id(query.id());
  const v1::Command command = to_command(query.dry_run());
  if (!check_shape(command, parts_.clock.wall())) {
    answer.set_error(
        "a dry run takes exactly one of put_schedule, delete_schedule, put_policy and "
        "delete_policy");
  } else if (Checked checked = draft(command)) {
    *answer.mutable_effect() = std::move(checked->effect);
  } else {
    answer.set_error(checked.error().detail);
    answer.set_can_force(checked.error().can_force);
  }
  return answer;
}

Rules::Checked Rules::draft(const v1::Command& command) {
  Checked checked = [&] {
    if (command.has_put_schedule()) return draft_put(command.put_schedule(), command.force());
    if (command.has_put_policy()) return draft_put(command.put_policy());
    return command.delete_policy().empty()
               ? draft_delete(bus::Topic::Kind::schedule, command.delete_schedule())
               : draft_delete(bus::Topic::Kind::policy, command.delete_policy());
  }();
  if (!checked) return checked;
  checked->effect.MergeFrom(controller_.effect_of(checked->rulebook));
  if (waiting_for_clock_) {
    checked->effect.add_remarks("the site waits for its clock, and acts only once that is right");
  }
  return checked;
}

std::vector<const panel::Panel*> Rules::panels_where(const auto& test) const {
  std::vector<const panel::Panel*> panels;
  for (const auto& [id, panel] : parts_.fleet.panels()) {
    if (test(panel.info())) panels.push_back(&panel);
  }
  return panels;
}

Rules::Checked Rules::draft_put(const v1::Schedule& given, bool force) {
  const Expected<v1::Schedule> valid = schedule::canonical(given);
  if (!valid) return invalid(valid.error());
  Draft draft{.rulebook = controller_.rulebook(), .warnings = tag_warnings(valid->target())};
  const auto& stored = controller_.rulebook().schedules();
  if (const auto old = stored.find(valid->name()); old != stored.end()) {
    note_replacement(old->second->schedule(), *valid, draft.effect);
  } else if (stored.size() >= max_schedules) {
    return invalid(
        fmt::format("the limit of {} schedules a site is reached; delete one", max_schedules));
  }

  const v1::ScheduleRecord& record = draft.rulebook.put(*valid, parts_.clock.wall());
  const auto governed = panels_where([&](const v1::Panel& row) {
    return target_includes(valid->target(), row) &&
           &draft.rulebook.rules_for(row).schedule->record() == &record;
  });
  const auto remarks = check_schedule(*valid, governed, parts_.catalog, parts_.clock.wall(), force);
  if (!remarks) return std::unexpected(remarks.error());
  draft.effect.mutable_remarks()->Assign(remarks->begin(), remarks->end());
  draft.commit = [this, record] {
    parts_.store.save(record);
    parts_.bus.retain(record.schedule());
  };
  return draft;
}

Rules::Checked Rules::draft_put(const v1::Policy& given) {
  const Expected<v1::Policy> valid = schedule::canonical(given);
  if (!valid) return invalid(valid.error());
  Draft draft{.rulebook = controller_.rulebook(), .warnings = tag_warnings(valid->target())};
  const auto& stored = controller_.rulebook().policies();
  if (const auto old = stored.find(valid->name()); old != stored.end()) {
    note_replacement(old->second->policy, *valid, draft.effect);
  } else if (stored.size() >= max_policies) {
    return invalid(
        fmt::format("the limit of {} policies a site is reached; delete one", max_policies));
  }

  const auto targeted =
      panels_where([&](const v1::Panel& row) { return target_includes(valid->target(), row); });
  const auto remarks = check_policy(*valid, targeted, parts_.catalog);
  if (!remarks) return invalid(remarks.error());
  draft.effect.mutable_remarks()->Assign(remarks->begin(), remarks->end());
  draft.rulebook.put(*valid);
  draft.commit = [this, policy = *valid] {
    parts_.store.save(policy);
    parts_.bus.retain(policy);
  };
  return draft;
}

Rules::Checked Rules::draft_delete(bus::Topic::Kind kind, const std::string& given) {
  const std::string name = fold(given);
  const bool policy = kind == bus::Topic::Kind::policy;
  Draft draft{.rulebook = controller_.rulebook()};
  if (!(policy ? draft.rulebook.policies().contains(name)
               : draft.rulebook.schedules().contains(name))) {
    return invalid(
        fmt::format("this site has no {} {}", policy ? "policy" : "schedule", quote(given)));
  }
  policy ? draft.rulebook.erase_policy(name) : draft.rulebook.erase_schedule(name);
  draft.effect.set_replaces(true);
  draft.commit = [this, kind, policy, name] {
    policy ? parts_.store.delete_policy(name) : parts_.store.delete_schedule(name);
    parts_.bus.clear(kind, name);
  };
  return draft;
}

std::vector<std::string> Rules::tag_warnings(const v1::Target& target) const {
  std::set<std::string> tags;
  for (const auto& [id, panel] : parts_.fleet.panels()) {
    tags.insert(panel.info().tags().begin(), panel.info().tags().end());
  }
  return unknown_tag_warnings(target, tags);
}

void Rules::describe(v1::Health& health) const {
  health.set_timezone(zone_name_);
  health.set_waiting_for_clock(waiting_for_clock_);
  health.clear_schedule_faults();
  health.clear_policy_faults();
  for (const auto& [name, active] : controller_.rulebook().schedules()) {
    if (!active->calendar()) (*health.mutable_schedule_faults())[name] = active->calendar().error();
  }
  for (const auto& [name, active] : controller_.rulebook().policies()) {
    if (!active->hours || active->hours->calendar()) continue;
    (*health.mutable_policy_faults())[name] = active->hours->calendar().error();
  }
}

bool Rules::clock_is_right() {
  const bool waiting = !schedule::clock_has_settled(parts_.options.clock_wait);
  if (std::exchange(waiting_for_clock_, waiting) != waiting) parts_.on_health_changed();
  return !waiting;
}

}  // namespace panelfleet::site
