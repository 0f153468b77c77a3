#include "site/command_checks.hpp"

#include <set>

#include "core/target.hpp"
#include "core/text.hpp"

namespace panelfleet::site {

namespace {

constexpr size_t max_note_bytes = 500;

// Of maintenance or a silence.
Expected<> check_until_and_note(std::string_view field, const auto& message, WallTime now) {
  if (message.has_until() && to_wall_time(message.until()) <= now) {
    return fail("{}.until has passed; give a time in the future, or none", field);
  }
  if (message.note().size() > max_note_bytes) {
    return fail("{}.note is too long; the limit is {} bytes", field, max_note_bytes);
  }
  return {};
}

Expected<> check_silence(const v1::PanelState::Silence& silence, WallTime now) {
  for (const int alert : silence.alerts()) {
    if (alert == v1::PanelState::ALERT_UNSPECIFIED || !v1::PanelState::Alert_IsValid(alert)) {
      return fail("silence.alerts: {} is no alert; write a name such as NO_SIGNAL", alert);
    }
  }
  return check_until_and_note("silence", silence, now);
}

std::vector<std::string_view> actions_of(const v1::Command& command) {
  const std::initializer_list<std::pair<bool, std::string_view>> all{
      {!command.set().empty(), "set"},
      {!command.get().empty(), "get"},
      {command.has_maintenance(), "maintenance"},
      {command.has_silence(), "silence"},
      {command.release(), "release"},
      {command.has_put_schedule(), "put_schedule"},
      {!command.delete_schedule().empty(), "delete_schedule"},
      {command.has_put_policy(), "put_policy"},
      {!command.delete_policy().empty(), "delete_policy"},
      {!command.put_panels().empty(), "put_panels"},
      // Together with put_panels it is one action.
      {!command.delete_panels().empty() && command.put_panels().empty(), "delete_panels"},
      {command.has_find_panels(), "find_panels"}};
  std::vector<std::string_view> given;
  for (const auto& [present, name] : all) {
    if (present) given.push_back(name);
  }
  return given;
}

std::unexpected<std::string> no_match(const v1::Target& target, const auto& names) {
  if (is_narrowed(target)) {
    return fail(
        "no panel of this site matches the target once it is narrowed by with_tags, "
        "except_panels and except_tags");
  }
  return fail("no panel of this site matches {}; `panelfleet status` lists the ids and tags",
              names.empty() ? "the target" : quote(names[0]));
}

}  // namespace

std::string action_of(const v1::Command& command) { return std::string(actions_of(command).at(0)); }

Expected<> check_shape(const v1::Command& command, WallTime now) {
  if (const size_t actions = actions_of(command).size(); actions != 1) {
    return fail(
        "the command has {} action; give one of set, get, put_schedule, delete_schedule, "
        "put_policy, delete_policy, put_panels, delete_panels, find_panels, maintenance, silence "
        "and release",
        actions == 0 ? "no" : "more than one");
  }
  if (command.broadcast() && command.set().empty()) return fail("broadcast goes only with set");
  if (!command.inventory_version().empty() && command.put_panels().empty() &&
      command.delete_panels().empty()) {
    return fail("inventory_version goes only with put_panels and delete_panels");
  }
  constexpr size_t max_user_bytes = 128;
  if (command.user().size() > max_user_bytes) {
    return fail("user is too long; the limit is {} bytes", max_user_bytes);
  }
  if (command.has_hold_until()) {
    if (command.set().empty()) return fail("hold_until goes only with set");
    if (to_wall_time(command.hold_until()) <= now) {
      return fail("hold_until has passed; give a time in the future");
    }
  }
  if (command.has_silence()) return check_silence(command.silence(), now);
  return check_until_and_note("maintenance", command.maintenance(), now);
}

bool is_for_panels(const v1::Command& command) {
  return !command.set().empty() || !command.get().empty() || command.has_maintenance() ||
         command.has_silence() || command.release();
}

bool is_for_inventory(const v1::Command& command) {
  return !command.put_panels().empty() || !command.delete_panels().empty() ||
         command.has_find_panels();
}

Expected<std::vector<std::string>> targeted_panels(const v1::Command& command, const Fleet& fleet,
                                                   bool to_all_sites, WallTime now) {
  if (const auto shape = check_shape(command, now); !shape) return std::unexpected(shape.error());
  if (to_all_sites && is_for_inventory(command)) {
    return fail("{} is for one site; send it to that site's own topic", action_of(command));
  }
  if (!is_for_panels(command)) return {};
  auto target = canonical_target(command.target());
  if (!target) return std::unexpected(target.error());

  std::set<std::string> ids;
  bool matched = false;
  for (const std::string& id : target->panels()) {
    const auto found = fleet.panels().find(id);
    const bool here = found != fleet.panels().end();
    if (here && narrowing_excludes(*target, found->second.info())) continue;
    if (here || !to_all_sites) ids.insert(id);
    matched |= here;
  }
  // Ids have been looked up, so a command for one panel does not walk the fleet.
  target->clear_panels();
  if (target->all() || !target->tags().empty()) {
    for (const auto& [id, panel] : fleet.panels()) {
      if (!target_includes(*target, panel.info())) continue;
      ids.insert(id);
      matched = true;
    }
  }

  if (!matched && !to_all_sites) {
    return no_match(*target, ids.empty() ? target->tags() : command.target().panels());
  }
  return std::vector(ids.begin(), ids.end());
}

}  // namespace panelfleet::site
