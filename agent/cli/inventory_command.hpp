#pragma once

#include "cli/blocking_connection.hpp"
#include "config/inventory.hpp"

// What the subcommands of `panel` share.
namespace panelfleet::cli {

struct InventoryFlags {
  ConnectionFlags connection;
  bool dry_run = false;
  bool force = false;
  bool json = false;
};

void add_inventory_flags(CLI::App& command, InventoryFlags& flags);

// One site's inventory, as the broker retains it.
struct SiteInventory {
  std::string site;
  config::Inventory rows;
  std::string version;
};

// Fails, and says why, unless `sites` has exactly one and the broker has given all its rows.
std::expected<SiteInventory, Exit> inventory_at(const client::FleetMirror& fleet,
                                                const std::vector<std::string>& sites);
std::expected<SiteInventory, Exit> only_inventory(const client::FleetMirror& fleet);

// Has the site make the edit unless its inventory has changed since, and prints what it did.
Exit send_inventory_edit(BlockingConnection& connection, const SiteInventory& present,
                         const config::Inventory& put, const std::vector<std::string>& remove,
                         const InventoryFlags& flags);

void add_panel_import(CLI::App& group);

}  // namespace panelfleet::cli
