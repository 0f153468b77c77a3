#include <algorithm>
#include <set>

#include "config/inventory.hpp"
#include "config/inventory_cells.hpp"
#include "config/inventory_edit.hpp"
#include "config/inventory_import.hpp"
#include "core/address.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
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
    require_sendable(panel);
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
    require_file_error(file.error(), "panels.csv");
  }

  const auto plan = config::plan_import(input, "panels.csv", {}, {}, catalog());
  require_valid(plan.added);
  std::ranges::for_each(plan.problems, require_utf8);
  if (plan.added.empty()) return;
  const auto again = config::plan_import(input, "panels.csv", plan.added, {}, catalog());
  require(again.unchanged.size() == plan.added.size() && again.put_panels().empty(),
          "the same import twice changes nothing");
}

void edit(std::string_view input) {
  v1::Command command;
  if (!from_json(take_part(input, '\n'), command)) return;
  const config::InventoryEdit asked{
      .put = {command.put_panels().begin(), command.put_panels().end()},
      .remove = {command.delete_panels().begin(), command.delete_panels().end()}};
  const auto edited = config::edit_inventory(input, "panels.csv", asked, catalog());
  if (!edited) {
    require(!edited.error().empty(), "a refusal has its cause");
    require_utf8(edited.error());
    return;
  }
  const auto read = config::parse_inventory(edited->bytes, "panels.csv", catalog());
  require(read.has_value(), "an edited file is a good one");
  require_valid(*read);

  std::map<std::string, v1::Panel> by_id;
  for (const v1::Panel& row : edited->before) by_id[row.id()] = row;
  for (const std::string& id : asked.remove) by_id.erase(fold(id));
  for (const v1::Panel& row : edited->put) by_id[row.id()] = row;
  config::Inventory wanted;
  for (const auto& [id, row] : by_id) wanted.push_back(row);
  require(config::describe_changes(wanted, *read).empty(), "just the rows of the edit change");

  const auto again =
      config::edit_inventory(edited->bytes, "panels.csv", {.put = edited->put}, catalog());
  require(again && again->bytes == edited->bytes, "the same edit twice changes no byte");
  const auto exported =
      config::parse_inventory(config::export_inventory(*read), "export.csv", catalog());
  require(exported && config::describe_changes(*read, *exported).empty(), "an export reads back");
}

void reload(std::string_view input) {
  const auto running = config::parse_inventory(take_part(input, '\f'), "panels.csv", catalog());
  if (!running) return;
  const auto next = config::parse_inventory_file(input, "panels.csv", catalog(), *running);
  require(next.has_value() == config::parse_inventory(input, "panels.csv", catalog()).has_value(),
          "the file alone decides whether it is good");
  if (!next) return;
  require_valid(next->panels);
  const auto restarted = config::parse_inventory_file(input, "panels.csv", catalog(), next->panels);
  require(config::describe_changes(next->panels, restarted.value().panels).empty(),
          "a restart changes no id");
}

}  // namespace panelfleet::fuzz
