#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "config/inventory_header.hpp"
#include "core/expected.hpp"
#include "panelfleet/v1/panel.pb.h"

namespace panelfleet::profiles {
class Catalog;
}

namespace panelfleet::config {

// Rows in canonical form: ids are unique, `profile` is a profile's own name, and `address` has its
// port. Panels that share an address share a framing and a baud rate, and differ in monitor id.
using Inventory = std::vector<v1::Panel>;

// The error lists every problem, one a line, with row, column and remedy.
Expected<Inventory> load_inventory(const std::filesystem::path& file,
                                   const profiles::Catalog& catalog);

// Where the panels stand in a text file, for an edit.
struct InventoryLayout {
  Header header;
  // The `number` of each panel's row.
  std::vector<int> rows;
};

// The same for the bytes of `file`, with no I/O.
Expected<Inventory> parse_inventory(std::string_view bytes, const std::filesystem::path& file,
                                    const profiles::Catalog& catalog,
                                    InventoryLayout* layout = nullptr);

}  // namespace panelfleet::config
