#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "config/problems.hpp"

namespace panelfleet::config {

inline constexpr size_t max_columns = 256;
inline constexpr size_t max_cell_bytes = 4096;

// A row of a CSV file, or of a workbook as it would be saved in one.
struct CsvRow {
  int line = 1;
  // As a spreadsheet counts. It lags behind `line` after a cell with a line break in it.
  int number = 1;
  // Trimmed, and without the empty ones at the end.
  std::vector<std::string> cells;
  // How many cells were written, the empty ones included.
  size_t width = 0;
  // Whether a line end follows it.
  bool ended = true;
};

// Gives `take` each row of `text` that is not empty, for as long as it returns true.
void read_csv(std::string_view text, char delimiter, Problems& problems,
              const std::function<bool(const CsvRow&)>& take);

// The spreadsheet's name for the column of that index: A, B, ... AA.
std::string column_letters(size_t index);

}  // namespace panelfleet::config
