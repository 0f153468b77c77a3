#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "config/csv.hpp"
#include "config/problems.hpp"

namespace panelfleet::config {

enum class Column { id, name, profile, address, monitor_id, tags, mac, wake_address, baud };

// The row that names an inventory's columns, and what it says of the rest of the file.
struct Header {
  char delimiter = ',';
  CsvRow row;
  std::map<Column, size_t> columns;
  // For each of the row's cells, the name of the label that it heads; empty for a Column.
  std::vector<std::string> labels;
};

// Looks past titles and notes, trying each usual delimiter. Gives nothing, and says why, unless
// there is a header that has the required columns and is not ambiguous.
std::optional<Header> find_header(std::string_view text, Problems& problems);

}  // namespace panelfleet::config
