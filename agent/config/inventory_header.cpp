#include "config/inventory_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "config/spelling.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

struct Heading {
  std::string_view letters;
  Column column;
  // It heads the column only if nothing better does, and is otherwise a label.
  bool stand_in = false;
};

// Stand-ins come last.
constexpr auto headings = std::to_array<Heading>({
    {.letters = "id", .column = Column::id},
    {.letters = "name", .column = Column::name},
    {.letters = "profile", .column = Column::profile},
    {.letters = "address", .column = Column::address},
    {.letters = "ipaddress", .column = Column::address},
    {.letters = "ip", .column = Column::address},
    {.letters = "monitorid", .column = Column::monitor_id},
    {.letters = "tags", .column = Column::tags},
    {.letters = "mac", .column = Column::mac},
    {.letters = "macaddress", .column = Column::mac},
    {.letters = "wakeaddress", .column = Column::wake_address},
    {.letters = "baud", .column = Column::baud},
    {.letters = "baudrate", .column = Column::baud},
    {.letters = "panelid", .column = Column::id, .stand_in = true},
    {.letters = "panelname", .column = Column::name, .stand_in = true},
    {.letters = "displayname", .column = Column::name, .stand_in = true},
    {.letters = "screenname", .column = Column::name, .stand_in = true},
    {.letters = "model", .column = Column::profile, .stand_in = true},
    {.letters = "host", .column = Column::address, .stand_in = true},
    {.letters = "hostname", .column = Column::address, .stand_in = true},
    {.letters = "tag", .column = Column::tags, .stand_in = true},
    {.letters = "modelname", .column = Column::profile, .stand_in = true},
    {.letters = "modelnumber", .column = Column::profile, .stand_in = true},
    {.letters = "modelno", .column = Column::profile, .stand_in = true},
    {.letters = "ipaddr", .column = Column::address, .stand_in = true},
    {.letters = "ipv4", .column = Column::address, .stand_in = true},
    {.letters = "ipv4address", .column = Column::address, .stand_in = true},
});

// `IP Address` and `ip_address` both become `ipaddress`.
std::string heading_letters(std::string_view cell) {
  std::string letters = fold(cell);
  std::erase_if(letters, [](char c) { return std::string_view(" \t\n_-.:*").contains(c); });
  return letters;
}

std::optional<Column> column_named(std::string_view name) {
  const auto* found = std::ranges::find(column_names, name);
  if (found == column_names.end()) return std::nullopt;
  return static_cast<Column>(found - column_names.begin());
}

void report_duplicate_columns(const CsvRow& row, size_t first, size_t second, Problems& problems) {
  problems.add(row.line,
               fmt::format("row {}, columns {} and {}: {} and {} mean the same; rename one",
                           row.number, column_letters(first), column_letters(second),
                           quote(row.cells[first]), quote(row.cells[second])));
}

void assign_chosen_columns(Header& header, const ColumnChoices& choices, Problems& problems) {
  const CsvRow& row = header.row;
  for (size_t i = 0; i < row.cells.size(); ++i) {
    const auto column = column_named(choice_for(row.cells[i], choices).value_or(""));
    if (column == Column::tags) {
      header.further_tags.push_back(i);
    } else if (column && !header.columns.emplace(*column, i).second) {
      report_duplicate_columns(row, header.columns[*column], i, problems);
    }
  }
}

// A choice outranks what a header says.
void assign_known_columns(Header& header, const ColumnChoices& choices, Problems& problems) {
  const auto chosen = header.columns;
  for (const Heading& heading : headings) {
    if ((heading.stand_in ? header.columns : chosen).contains(heading.column)) continue;
    for (size_t i = 0; i < header.row.cells.size(); ++i) {
      const std::string& cell = header.row.cells[i];
      if (heading_letters(cell) != heading.letters || choice_for(cell, choices)) continue;
      const auto [place, first] = header.columns.emplace(heading.column, i);
      if (!first) report_duplicate_columns(header.row, place->second, i, problems);
    }
  }
}

void assign_labels(Header& header, const ColumnChoices& choices, Problems& problems) {
  constexpr size_t max_label_bytes = 128;
  const CsvRow& row = header.row;
  header.labels.resize(row.cells.size());
  for (size_t i = 0; i < row.cells.size(); ++i) {
    if (std::ranges::any_of(header.columns, [&](auto& known) { return known.second == i; }))
      continue;
    if (choice_for(row.cells[i], choices).value_or("label") != "label") continue;
    std::string label = fmt::format("{}", fmt::join(split(fold(row.cells[i]), " \t\n_-"), "_"));
    const auto twin = std::ranges::find(header.labels, label);
    if (!label.empty() && twin != header.labels.end()) {
      report_duplicate_columns(row, twin - header.labels.begin(), i, problems);
    }
    if (label.size() > max_label_bytes) {
      problems.add(row.line,
                   fmt::format("row {}, column {}: the header is too long; the limit is {} bytes",
                               row.number, column_letters(i), max_label_bytes));
    }
    header.labels[i] = std::move(label);
  }
}

}  // namespace

std::string Header::describe(size_t index) const {
  if (index >= row.cells.size() || row.cells[index].empty())
    return "column " + column_letters(index);
  return fmt::format("column {} ({})", column_letters(index), plain_words(row.cells[index]));
}

std::vector<Column> Header::missing() const {
  std::vector<Column> lacking;
  for (const Column column : {Column::name, Column::profile, Column::address}) {
    const bool replaced = column == Column::name && columns.contains(Column::id);
    if (!columns.contains(column) && !replaced) lacking.push_back(column);
  }
  return lacking;
}

std::optional<std::string> choice_for(std::string_view header, const ColumnChoices& choices) {
  for (const auto& [written, meaning] : choices) {
    if (fold(plain_words(written)) == fold(plain_words(header))) return fold(meaning);
  }
  return std::nullopt;
}

size_t count_known_columns(const CsvRow& row, const ColumnChoices& choices) {
  if (row.cells.front().starts_with("# ")) return 0;
  std::set<Column> known;
  for (const std::string& cell : row.cells) {
    if (cell.empty()) continue;
    const auto* heading = std::ranges::find(headings, heading_letters(cell), &Heading::letters);
    if (heading != headings.end()) known.insert(heading->column);
    if (const auto chosen = column_named(choice_for(cell, choices).value_or("")))
      known.insert(*chosen);
  }
  return known.size();
}

Header read_header(const CsvRow& row, const ColumnChoices& choices, Problems& problems) {
  Header header{.row = row};
  assign_chosen_columns(header, choices, problems);
  assign_known_columns(header, choices, problems);
  assign_labels(header, choices, problems);
  return header;
}

void report_missing_columns(const Header& header, Problems& problems) {
  for (const Column column : header.missing()) {
    const std::string_view name = column_names.at(std::to_underlying(column));
    auto near = nearest(name, header.row.cells);
    if (!near && column == Column::profile) near = nearest("model", header.row.cells);
    problems.add(header.row.line,
                 fmt::format("row {}: the header has no column {}{}; add one{}", header.row.number,
                             name, column == Column::name ? " or id" : "",
                             near ? ", or rename " + quote(*near) : ""));
  }
}

}  // namespace panelfleet::config
