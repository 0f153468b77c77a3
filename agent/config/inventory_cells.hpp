#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "config/inventory_header.hpp"
#include "panelfleet/v1/panel.pb.h"

// A Panel as the cells of a row.
namespace panelfleet::config {

struct WrittenColumn {
  Column column;
  std::string_view header;
  std::string (*text)(const v1::Panel&);
};

// In the order of an export.
std::span<const WrittenColumn> written_columns();

// The rows as a fresh CSV in UTF-8, which a spreadsheet opens and which reads back the same.
std::string export_inventory(std::span<const v1::Panel> rows);

// A line for each row that is added, changed or removed.
std::vector<std::string> describe_changes(std::span<const v1::Panel> before,
                                          std::span<const v1::Panel> after);

// The names of the labels that any of `rows` has, sorted.
std::vector<std::string> label_names(std::span<const v1::Panel> rows);
// Empty if the row lacks it.
std::string label_of(const v1::Panel& row, const std::string& name);

}  // namespace panelfleet::config
