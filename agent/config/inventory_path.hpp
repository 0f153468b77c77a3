#pragma once

#include <filesystem>

namespace panelfleet::config {

// Where a site goes on once its workbook has been edited: `panels.xlsx.csv` for `panels.xlsx`.
inline std::filesystem::path csv_beside(std::filesystem::path workbook) {
  return workbook += ".csv";
}

// That file if it exists, and else the one that the config names.
inline std::filesystem::path inventory_in_use(const std::filesystem::path& configured) {
  std::error_code ignored;
  return exists(csv_beside(configured), ignored) ? csv_beside(configured) : configured;
}

}  // namespace panelfleet::config
