#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "config/inventory.hpp"

// Changes rows of an inventory file, and leaves the rest of it as its owner wrote it.
namespace panelfleet::config {

struct InventoryEdit {
  // Each in place of the row of its id. One without an id gets it from its name.
  std::vector<v1::Panel> put;
  std::vector<std::string> remove;
};

struct EditedInventory {
  std::string bytes;
  Inventory before;
  // What `bytes` read as.
  Inventory after;
  // The rows of the edit, in canonical form.
  Inventory put;
  // What else had to change, for people.
  std::string remark;
};

// Fails, with the cause, unless the new bytes read as exactly the rows that the edit asks for.
// `bytes` may be blank. `file` is only for messages. An id that a row has only from `running` is
// written into the file.
Expected<EditedInventory> edit_inventory(std::string_view bytes, const std::filesystem::path& file,
                                         const InventoryEdit& edit,
                                         const profiles::Catalog& catalog,
                                         const Inventory& running = {});

// The table of a workbook as a CSV file that reads as its `rows` too. If it can, that keeps the
// workbook's own headers and spellings, and the rows that have no address yet.
std::string workbook_as_csv(std::string_view bytes, const Inventory& rows,
                            const profiles::Catalog& catalog);

// Whether the bytes are nothing but white space, in any encoding.
bool is_blank_file(std::string_view bytes);

}  // namespace panelfleet::config
