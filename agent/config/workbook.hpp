#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "config/csv.hpp"
#include "core/expected.hpp"

namespace panelfleet::config {

struct Worksheet {
  // A formula that failed or was never worked out. In `rows` its cell is empty.
  struct UnreadableCell {
    int row;
    size_t column;
    std::string why;
  };

  std::string name;
  bool hidden = false;
  // Those that are not empty. Dates read `2027-01-04`, and a cell that is merged over several rows
  // stands in each.
  std::vector<CsvRow> rows;
  std::vector<UnreadableCell> unreadable;
  // Why some cells are missing. It matters only if this sheet is the one that is wanted.
  std::string fault;
};

// Whether the bytes are meant as a workbook of any kind, readable or not.
bool is_workbook(std::string_view bytes);

// The sheets of an .xlsx file. Time and memory are bounded whatever the bytes hold.
Expected<std::vector<Worksheet>> read_workbook(std::string_view bytes);

}  // namespace panelfleet::config
