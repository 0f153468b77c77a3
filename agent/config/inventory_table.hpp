#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "config/inventory_header.hpp"

namespace panelfleet::config {

// The part of a CSV file or a workbook that lists panels, still as text.
struct InventoryTable {
  Header header;
  // Those below the header, without comments, headings and repeats of the header.
  std::vector<CsvRow> rows;
  // Of a workbook: the names of its sheets, and of the one that holds the table.
  std::vector<std::string> sheets;
  std::string sheet;
};

struct TableChoices {
  ColumnChoices columns;
  // Empty means the likeliest.
  std::string sheet;
  // The user sees the outcome first. So the fullest row will do for a header if no word of it is
  // known, and a column of TCP ports is read as such.
  bool previewed = false;
};

// Looks past titles and notes, trying each usual delimiter or each sheet. Gives nothing, and says
// why, if there is no header. The header may lack required columns.
std::optional<InventoryTable> read_table(std::string_view bytes, const TableChoices& choices,
                                         Problems& problems);

}  // namespace panelfleet::config
