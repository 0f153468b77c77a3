#include "cli/inventory_command.hpp"

#include <fmt/format.h>

#include <set>

#include "bus/decode.hpp"
#include "cli/output.hpp"
#include "config/inventory_cells.hpp"
#include "core/json.hpp"
#include "core/utf8.hpp"

namespace panelfleet::cli {
namespace {

void print_inventory_result(const v1::Result& result) {
  if (result.outcome() != v1::Result::OK) {
    print_stderr(fmt::format("{}: {}; {}", result.site(),
                             v1::Result::Outcome_Name(result.outcome()), result.detail()));
    return;
  }
  for (const std::string& line : result.effect().changes()) {
    print_line(fmt::format("{}: {}", result.site(), line));
  }
  if (result.effect().changes().empty()) print_stdout(result.site() + ": no row has changed\n");
  if (!result.detail().empty()) print_stderr(result.site() + ": " + result.detail());
}

void print_dry_run(const SiteInventory& present, const config::Inventory& put,
                   const std::vector<std::string>& remove) {
  std::set<std::string> named(remove.begin(), remove.end());
  for (const v1::Panel& row : put) named.insert(row.id());
  config::Inventory before = present.rows;
  std::erase_if(before, [&](const v1::Panel& row) { return !named.contains(row.id()); });
  for (const std::string& line : config::describe_changes(before, put)) {
    print_line(fmt::format("{}: would have {}", present.site, line));
  }
}

}  // namespace

void add_inventory_flags(CLI::App& command, InventoryFlags& flags) {
  command.add_flag("--force", flags.force, "If the inventory is a workbook, go on from a CSV");
  command.add_flag("--json", flags.json, "Print the result, or a dry run's command, as a message");
  add_connection_flags(command, flags.connection);
}

std::expected<SiteInventory, Exit> inventory_at(const client::FleetMirror& fleet,
                                                const std::vector<std::string>& sites) {
  if (sites.empty()) return std::unexpected(report_error(Exit::bad_input, "no panel matches"));
  if (sites.size() > 1) {
    return std::unexpected(report_error(
        Exit::bad_input, fmt::format("this is for one site at a time; choose with --site from {}",
                                     fmt::join(sites, ", "))));
  }
  // An export would lack the missing rows, and an added row could replace one of them.
  if (const Expected<> complete = fleet.check_complete(sites.front()); !complete) {
    return std::unexpected(report_error(Exit::failed, complete.error()));
  }
  const client::SiteMirror& site = *fleet.find(sites.front());
  SiteInventory inventory{.site = sites.front()};
  for (const auto& [id, row] : site.panels) inventory.rows.emplace_back(row).clear_site();
  if (site.health) inventory.version = site.health->inventory_version();
  return inventory;
}

std::expected<SiteInventory, Exit> only_inventory(const client::FleetMirror& fleet) {
  std::vector<std::string> sites;
  for (const auto& [name, site] : fleet.sites()) sites.push_back(name);
  return inventory_at(fleet, sites);
}

Exit send_inventory_edit(BlockingConnection& connection, const SiteInventory& present,
                         const config::Inventory& put, const std::vector<std::string>& remove,
                         const InventoryFlags& flags) {
  if (!is_utf8(config::export_inventory(put))) {
    return report_error(Exit::bad_input, "one of the values is not UTF-8 text");
  }
  v1::Command command;
  command.mutable_put_panels()->Assign(put.begin(), put.end());
  command.mutable_delete_panels()->Assign(remove.begin(), remove.end());
  command.set_inventory_version(present.version);
  command.set_force(flags.force);
  // What is left is for the id and the user, which are added on the way.
  if (constexpr size_t room = 512; to_json(command).size() + room > bus::max_request_bytes) {
    return report_error(Exit::bad_input,
                        fmt::format("{} rows are too many for one command of {} KiB; make the edit "
                                    "in parts, or in the site's file",
                                    put.size() + remove.size(), bus::max_request_bytes / 1024));
  }
  if (flags.dry_run) {
    flags.json ? print_json(command) : print_dry_run(present, put, remove);
    print_stderr("This was a dry run; nothing has changed.");
    return Exit::done;
  }
  return connection.run({{present.site, command}}, [&](const v1::Result& result) {
    flags.json ? print_json(result) : print_inventory_result(result);
  });
}

}  // namespace panelfleet::cli
