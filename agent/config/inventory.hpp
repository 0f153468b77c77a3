#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "config/inventory_table.hpp"
#include "core/expected.hpp"
#include "panelfleet/v1/panel.pb.h"

namespace panelfleet::profiles {
class Catalog;
}

namespace panelfleet::config {

// Rows in canonical form: ids are unique, `profile` is a profile's own name, and `address` has its
// port. Panels that share an address share a framing and a baud rate, and differ in monitor id.
using Inventory = std::vector<v1::Panel>;

// An inventory, with where it stands in its file.
struct InventoryFile {
  Inventory panels;
  // What looks wrong although the file can be used. Each has one cause, with its rows.
  std::vector<std::string> warnings;
  // `table.rows[i]` is the row of `panels[i]`, and `table.header` says which column is which.
  // `table.sheets` is empty unless the file is a workbook.
  InventoryTable table;
};

// Reads CSV or .xlsx. The error lists every cause, one a line, with rows, column and remedy.
Expected<InventoryFile> load_inventory_file(const std::filesystem::path& file,
                                            const profiles::Catalog& catalog);

// The same for the bytes of `file`, with no I/O. A row without an id keeps that of its panel among
// the `running` ones, whichever namesakes come and go. That makes no faulty file good.
Expected<InventoryFile> parse_inventory_file(std::string_view bytes,
                                             const std::filesystem::path& file,
                                             const profiles::Catalog& catalog,
                                             const Inventory& running = {});

// Only its panels.
Expected<Inventory> parse_inventory(std::string_view bytes, const std::filesystem::path& file,
                                    const profiles::Catalog& catalog);

}  // namespace panelfleet::config
