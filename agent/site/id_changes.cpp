#include "site/id_changes.hpp"

#include <set>

namespace panelfleet::site {
namespace {

std::set<std::string_view> ids_of(const config::Inventory& rows) {
  std::set<std::string_view> ids;
  for (const v1::Panel& row : rows) ids.insert(row.id());
  return ids;
}

}  // namespace

IdChanges find_id_changes(const config::Inventory& before, const config::Inventory& after) {
  const auto old_ids = ids_of(before);
  const auto new_ids = ids_of(after);
  std::map<std::pair<std::string_view, uint32_t>, std::string_view> gone;
  for (const v1::Panel& row : before) {
    if (!new_ids.contains(row.id())) gone[{row.address(), row.monitor_id()}] = row.id();
  }
  IdChanges changes;
  for (const v1::Panel& row : after) {
    const auto old = gone.find({row.address(), row.monitor_id()});
    if (old != gone.end() && !old_ids.contains(row.id())) changes[row.id()] = old->second;
  }
  return changes;
}

IdChanges still_open(IdChanges open, const IdChanges& latest, const config::Inventory& rows) {
  for (const auto& [id, former] : latest) {
    const auto earlier = open.extract(former);
    open[id] = earlier ? earlier.mapped() : former;
  }
  const auto ids = ids_of(rows);
  std::erase_if(open, [&](const auto& change) {
    return !ids.contains(change.first) || ids.contains(change.second);
  });
  return open;
}

}  // namespace panelfleet::site
