#include "config/inventory_sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "config/formula_guard.hpp"
#include "config/inventory_cells.hpp"
#include "config/spelling.hpp"
#include "core/address.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "profiles/catalog.hpp"

namespace panelfleet::config {
namespace {

// The tags in the spelling, and with the separator, that the old cell has for them.
std::string tags_like(std::string_view old_cell, const v1::Panel& panel) {
  const std::vector<std::string> spellings = split(old_cell, tag_separators);
  std::vector<std::string> tags;
  for (const std::string& tag : panel.tags()) {
    const auto spelling = std::ranges::find(spellings, tag, fold_tag);
    tags.push_back(spelling == spellings.end() ? tag : *spelling);
  }
  const size_t at = old_cell.find_first_of(";,|");
  const std::string_view separator =
      at == std::string_view::npos
          ? ";"
          : old_cell.substr(at, old_cell.substr(at + 1).starts_with(' ') ? 2 : 1);
  return fmt::format("{}", fmt::join(tags, separator));
}

}  // namespace

InventorySheet::InventorySheet(std::string_view text, Header header,
                               const profiles::Catalog& catalog)
    : document_(text, header.delimiter), header_(std::move(header)), catalog_(catalog) {
  const size_t first = header_.row.number - 1;
  for (size_t row = first; row < document_.rows(); ++row) {
    size_t column = 0;
    const size_t width = header_.row.cells.size();
    while (column < width && document_.cell(row, column) == document_.cell(first, column)) ++column;
    if (column == width) header_rows_.push_back(row);
  }
}

size_t InventorySheet::add(const v1::Panel& panel) {
  const size_t row = document_.add_row(header_rows_.front());
  v1::Panel blank;
  if (!header_.columns.contains(Column::id)) blank.set_id(id_from_name(panel.name()));
  if (!header_.columns.contains(Column::monitor_id))
    blank.set_monitor_id(catalog_.find(panel.profile())->framing().min_monitor_id);
  change(row, blank, panel);
  return row;
}

void InventorySheet::change(size_t row, const v1::Panel& before, const v1::Panel& after) {
  for (const WrittenColumn& each : written_columns()) {
    std::string text = each.text(after);
    if (text == each.text(before)) continue;
    if (each.column == Column::address) text = brief_address(after);
    if (each.column == Column::tags) text = tags_like(cell(row, Column::tags), after);
    write(row, each.column, text);
  }
  // Without this a rename would make another panel of it.
  if (before.name() != after.name() && id_from_name(after.name()) != after.id())
    write_id(row, after.id());
  for (const std::string& name : label_names(std::array{before, after})) {
    const std::string text = label_of(after, name);
    if (text != label_of(before, name)) write_label(row, name, text);
  }
}

void InventorySheet::write_id(size_t row, const std::string& id) {
  if (cell(row, Column::id).empty()) write(row, Column::id, id);
}

void InventorySheet::correct(size_t row, const v1::Panel& read, const v1::Panel& wanted) {
  for (const WrittenColumn& each : written_columns()) {
    if (each.text(read) != each.text(wanted)) write(row, each.column, each.text(wanted));
  }
}

std::string InventorySheet::cell(size_t row, Column column) const {
  const auto found = header_.columns.find(column);
  if (found == header_.columns.end()) return {};
  return without_formula_guards(document_.cell(row, found->second));
}

// People leave out the port that goes without saying.
std::string InventorySheet::brief_address(const v1::Panel& panel) const {
  const uint16_t usual_port = catalog_.find(panel.profile())->tcp_port();
  const auto address = parse_address(panel.address(), usual_port);
  const bool usual =
      address && address->kind == Address::Kind::lan && address->endpoint.port == usual_port;
  return usual ? address->endpoint.host : panel.address();
}

void InventorySheet::write(size_t row, Column column, std::string_view text) {
  if (!header_.columns.contains(column)) {
    header_.columns[column] = add_column(column_names.at(std::to_underlying(column)));
  }
  document_.set(row, header_.columns[column], guard_formulas(text));
}

void InventorySheet::write_label(size_t row, const std::string& name, std::string_view text) {
  std::vector<std::string>& labels = header_.labels;
  size_t column = std::ranges::find(labels, name) - labels.begin();
  if (column == labels.size()) {
    // A column with no header goes by its letter.
    const size_t header = header_rows_.front();
    const auto is_it = [&] {
      return name == "column_" + fold(column_letters(column)) &&
             document_.cell(header, column).empty();
    };
    for (column = 0; column < document_.width(header) && !is_it();) ++column;
    if (column == document_.width(header)) add_column(name);
    labels.resize(std::max(labels.size(), column + 1));
    labels[column] = name;
  }
  document_.set(row, column, guard_formulas(text));
}

size_t InventorySheet::add_column(std::string_view name) {
  const size_t column = document_.width(header_rows_.front());
  for (const size_t row : header_rows_) document_.set(row, column, guard_formulas(name));
  // The last row is now short, which without a line end would pass for a file that was cut off.
  document_.end_last_row();
  return column;
}

}  // namespace panelfleet::config
