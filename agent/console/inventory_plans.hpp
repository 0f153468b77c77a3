#pragma once

#include <string>
#include <string_view>

#include "client/fleet_mirror.hpp"
#include "config/inventory.hpp"
#include "panelfleet/v1/inventory_page.pb.h"

// What the page needs to know before it changes a site's inventory.
namespace panelfleet::console {

// A copy, which another thread may read.
struct InventorySnapshot {
  config::Inventory rows;
  std::string version;
};

// Fails, with the cause, unless the mirror has all of the site's present rows.
Expected<InventorySnapshot> snapshot_inventory(const client::FleetMirror& fleet,
                                               const std::string& site);

v1::ImportPreview preview_import(const v1::SheetUpload& upload, const InventorySnapshot& present,
                                 const profiles::Catalog& catalog);

// `ranges` are addresses, subnets and ranges, with commas between.
Expected<v1::SearchSteps> search_steps(std::string_view ranges);

}  // namespace panelfleet::console
