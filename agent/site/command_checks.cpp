#include "site/command_checks.hpp"

#include <set>

#include "core/target.hpp"
#include "core/text.hpp"

namespace panelfleet::site {

Expected<> check_shape(const v1::Command& command, WallTime now) {
  const int actions = int{!command.set().empty()} + int{!command.get().empty()} +
                      int{command.has_put_schedule()} + int{!command.delete_schedule().empty()};
  if (actions != 1) {
    return fail("the command has {} action; give one of set, get, put_schedule and delete_schedule",
                actions == 0 ? "no" : "more than one");
  }
  if (command.broadcast() && command.set().empty()) return fail("broadcast goes only with set");
  constexpr size_t longest_user = 128;
  if (command.user().size() > longest_user) {
    return fail("user is too long; the limit is {} bytes", longest_user);
  }
  if (command.has_hold_until()) {
    const auto is_power = [](const auto& entry) { return fold(entry.first) == "power"; };
    if (std::none_of(command.set().begin(), command.set().end(), is_power)) {
      return fail("hold_until goes only with a set of power");
    }
    if (to_wall_time(command.hold_until()) <= now) {
      return fail("hold_until has passed; give a time in the future");
    }
  }
  return {};
}

bool is_for_panels(const v1::Command& command) {
  return !command.set().empty() || !command.get().empty();
}

Expected<std::vector<std::string>> targeted_panels(const v1::Command& command, const Fleet& fleet,
                                                   bool to_all_sites, WallTime now) {
  if (const auto shape = check_shape(command, now); !shape) return std::unexpected(shape.error());
  if (!is_for_panels(command)) return {};
  auto target = canonical_target(command.target());
  if (!target) return std::unexpected(target.error());

  std::set<std::string> ids;
  bool matched = false;
  for (const std::string& id : target->panels()) {
    const bool here = fleet.panels().contains(id);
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
    const auto& names = ids.empty() ? target->tags() : command.target().panels();
    return fail("no panel of this site matches {}; `panelfleet status` lists the ids and tags",
                names.empty() ? "the target" : quote(names[0]));
  }
  return std::vector(ids.begin(), ids.end());
}

}  // namespace panelfleet::site
