#pragma once

#include <map>
#include <string>

#include "config/inventory_row.hpp"

namespace panelfleet::config {

// Checks each panel against those before it.
class ClashFinder {
 public:
  explicit ClashFinder(const profiles::Catalog& catalog) : catalog_(catalog) {}

  // A panel that the site has, and that no row of the file stands for.
  void add_present(const v1::Panel& panel);

  void check_id(const v1::Panel& panel, const InventoryRow& row);
  // Its line and its MAC.
  void check_connection(const v1::Panel& panel, const InventoryRow& row);

 private:
  // An owner is how a message names a panel: `row 2`, or `the panel 'foyer'`.
  struct SharedAddress {
    std::string owner;
    const profiles::Profile* profile;
    uint32_t baud;
    std::map<uint32_t, std::string> owners_by_monitor_id;
  };
  struct MacUse {
    std::string owner;
    std::string address;
  };

  SharedAddress& line_of(const v1::Panel& panel, const std::string& owner);
  void check_line(const v1::Panel& panel, const InventoryRow& row, const std::string& owner);

  const profiles::Catalog& catalog_;
  std::map<std::string, int> rows_by_id_;
  std::map<std::string, SharedAddress> lines_;
  std::map<std::string, MacUse> macs_;
};

}  // namespace panelfleet::config
