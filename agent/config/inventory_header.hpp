#pragma once

#include <array>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "config/csv.hpp"
#include "config/problems.hpp"

namespace panelfleet::config {

enum class Column { id, name, profile, address, monitor_id, tags, mac, wake_address, baud, port };

// As the documentation heads them, in the order of Column.
inline constexpr auto column_names =
    std::to_array<std::string_view>({"id", "name", "profile", "address", "monitor_id", "tags",
                                     "mac", "wake_address", "baud", "port"});

// By header, in any letter case: one of `column_names`, or `label` or `ignore`.
using ColumnChoices = std::map<std::string, std::string>;

// The row that names an inventory's columns, and what it says of the rest of the file.
struct Header {
  char delimiter = ',';
  CsvRow row;
  std::map<Column, size_t> columns;
  // Further columns that the user has chosen to read as tags.
  std::vector<size_t> further_tags;
  // For each of the row's cells, the name of the label that it heads; empty for a Column, and for
  // one that is ignored.
  std::vector<std::string> labels;

  // As a message names it: `column D (IP Address)`.
  std::string describe(size_t index) const;
  // Those of `name`, `profile` and `address` that it lacks. An id will do for a name.
  std::vector<Column> missing() const;
};

// How many of the first rows may be the header.
inline constexpr size_t header_search_rows = 100;

// How many different columns the row would name as a header.
size_t count_known_columns(const CsvRow& row, const ColumnChoices& choices);

// Reads `row` as a header, and reports what is ambiguous.
Header read_header(const CsvRow& row, const ColumnChoices& choices, Problems& problems);

void report_missing_columns(const Header& header, Problems& problems);

// What the user chose for the column with this header, if anything.
std::optional<std::string> choice_for(std::string_view header, const ColumnChoices& choices);

}  // namespace panelfleet::config
