#include "cli/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/output.hpp"

namespace panelfleet::cli {
namespace {

// fmt knows how wide each character is, and tells only by how much it pads.
size_t display_width(const std::string& text) {
  return (2 * text.size()) - fmt::formatted_size("{:{}}", text, text.size());
}

}  // namespace

Table::Table(std::vector<std::string> headings) : rows_{std::move(headings)} {}

void Table::add(std::vector<std::string> cells) {
  for (std::string& cell : cells) cell = printable(cell);
  cells.resize(rows_.front().size());
  rows_.push_back(std::move(cells));
}

void Table::print() const {
  const std::vector<std::string>& headings = rows_.front();
  std::vector<size_t> widths(headings.size());
  for (size_t row = 1; row < rows_.size(); ++row) {
    for (size_t i = 0; i < widths.size(); ++i) {
      if (rows_[row][i].empty()) continue;
      widths[i] = std::max({widths[i], display_width(rows_[row][i]), headings[i].size()});
    }
  }
  std::string text;
  for (const auto& row : rows_) {
    std::string line;
    for (size_t i = 0; i < widths.size(); ++i) {
      if (widths[i] > 0) line += fmt::format("{:{}}", row[i].empty() ? "-" : row[i], widths[i] + 2);
    }
    if (!line.empty()) text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  print_stdout(text);
}

}  // namespace panelfleet::cli
