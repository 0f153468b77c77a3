#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace panelfleet::config {

// A CSV file as it was written, so that changing one cell changes no other byte. Rows and columns
// count from 0, and empty lines are rows.
class CsvDocument {
 public:
  // `text` is UTF-8, with the file's own line ends and byte-order mark.
  CsvDocument(std::string_view text, char delimiter);

  size_t rows() const { return rows_.size(); }
  size_t width(size_t row) const { return rows_.at(row).cells.size(); }
  // Trimmed, and without its quotes. Empty past the end of the row.
  std::string cell(size_t row, size_t column) const;

  // A cell is quoted if it must be, or if the old one was, or if the row had only quoted ones.
  void set(size_t row, size_t column, std::string_view text);
  // Adds a row of empty cells, with the width, quotes and line end of `model`.
  size_t add_row(size_t model);
  // Every other row keeps its number.
  void erase(size_t row);
  // Gives the last row a line end, if it has none.
  void end_last_row();

  std::string text() const;

 private:
  struct Row {
    std::vector<std::string> cells;
    std::string end;
  };

  size_t cell_length(std::string_view text) const;

  char delimiter_;
  std::string prefix_;
  std::vector<Row> rows_;
  std::string suffix_;
  std::string line_end_ = "\n";
};

}  // namespace panelfleet::config
