#include "config/formula_guard.hpp"

#include <algorithm>

namespace panelfleet::config {
namespace {

// Apostrophes are skipped too, so that text which only looks guarded reads back the same.
bool starts_formula(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of("\"'"), text.size()));
  // Some spreadsheets also take the full-width forms.
  return std::ranges::any_of(
      std::initializer_list<std::string_view>{"=", "+", "-", "@", "＝", "＋", "－", "＠"},
      [&](std::string_view sign) { return text.starts_with(sign); });
}

// A spreadsheet that is set to another delimiter begins a cell after each of these, quoted or not.
size_t length_to_next_cell(std::string_view text) {
  return std::min(text.find_first_of(",;\t\n"), text.size() - 1) + 1;
}

}  // namespace

std::string guard_formulas(std::string_view text) {
  const bool negative_number =
      text.starts_with('-') && text.find_first_not_of("0123456789.,", 1) == std::string_view::npos;
  if (negative_number) return std::string(text);
  std::string guarded;
  for (; !text.empty(); text.remove_prefix(length_to_next_cell(text))) {
    if (starts_formula(text)) guarded += '\'';
    guarded += text.substr(0, length_to_next_cell(text));
  }
  return guarded;
}

std::string without_formula_guards(std::string_view cell) {
  if (cell.size() >= 3 && cell.starts_with("=\"") && cell.ends_with('"')) {
    return std::string(cell.substr(2, cell.size() - 3));
  }
  std::string text;
  for (; !cell.empty(); cell.remove_prefix(length_to_next_cell(cell))) {
    if (cell.starts_with('\'') && starts_formula(cell)) cell.remove_prefix(1);
    text += cell.substr(0, length_to_next_cell(cell));
  }
  return text;
}

}  // namespace panelfleet::config
