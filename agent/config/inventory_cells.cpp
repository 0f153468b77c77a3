#include "config/inventory_cells.hpp"

#include <fmt/format.h>

#include <array>
#include <map>
#include <set>

#include "config/csv_document.hpp"
#include "config/formula_guard.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

std::string number_cell(uint32_t number) { return number == 0 ? "" : std::to_string(number); }

// NOLINTBEGIN(modernize-use-designated-initializers): it is a table.
constexpr auto all_written_columns = std::to_array<WrittenColumn>({
    {Column::id, "id", [](const v1::Panel& row) { return row.id(); }},
    {Column::name, "name", [](const v1::Panel& row) { return row.name(); }},
    {Column::profile, "profile", [](const v1::Panel& row) { return row.profile(); }},
    {Column::address, "address", [](const v1::Panel& row) { return row.address(); }},
    {Column::monitor_id, "monitor_id",
     [](const v1::Panel& row) { return number_cell(row.monitor_id()); }},
    {Column::tags, "tags",
     [](const v1::Panel& row) { return fmt::format("{}", fmt::join(row.tags(), ";")); }},
    {Column::mac, "mac", [](const v1::Panel& row) { return row.mac(); }},
    {Column::baud, "baud", [](const v1::Panel& row) { return number_cell(row.baud()); }},
    {Column::wake_address, "wake_address", [](const v1::Panel& row) { return row.wake_address(); }},
});
// NOLINTEND(modernize-use-designated-initializers)

// `name: 'Lobby' → 'Foyer'` for each field and label that differs.
std::vector<std::string> describe_differences(const v1::Panel& before, const v1::Panel& after) {
  std::vector<std::string> lines;
  const auto compare = [&](std::string_view name, const std::string& was, const std::string& is) {
    if (was != is) lines.push_back(fmt::format("{}: {} → {}", name, quote(was), quote(is)));
  };
  for (const WrittenColumn& each : written_columns()) {
    compare(each.header, each.text(before), each.text(after));
  }
  for (const std::string& name : label_names(std::array{before, after})) {
    compare(name, label_of(before, name), label_of(after, name));
  }
  return lines;
}

}  // namespace

std::span<const WrittenColumn> written_columns() { return all_written_columns; }

std::vector<std::string> label_names(std::span<const v1::Panel> rows) {
  std::set<std::string> names;
  for (const v1::Panel& row : rows) {
    for (const auto& [name, text] : row.labels()) names.insert(name);
  }
  return {names.begin(), names.end()};
}

std::string label_of(const v1::Panel& row, const std::string& name) {
  const auto found = row.labels().find(name);
  return found == row.labels().end() ? "" : found->second;
}

std::string export_inventory(std::span<const v1::Panel> rows) {
  const std::vector<std::string> labels = label_names(rows);
  // Without the byte-order mark, Excel takes the text for the machine's code page.
  CsvDocument sheet("\uFEFF\r\n", ',');
  size_t column = 0;
  for (const WrittenColumn& each : written_columns()) sheet.set(0, column++, each.header);
  for (const std::string& name : labels) sheet.set(0, column++, guard_formulas(name));

  for (const v1::Panel& panel : rows) {
    const size_t row = sheet.add_row(0);
    column = 0;
    for (const WrittenColumn& each : written_columns()) {
      sheet.set(row, column++, guard_formulas(each.text(panel)));
    }
    for (const std::string& name : labels) {
      sheet.set(row, column++, guard_formulas(label_of(panel, name)));
    }
  }
  return sheet.text();
}

std::vector<std::string> describe_changes(std::span<const v1::Panel> before,
                                          std::span<const v1::Panel> after) {
  std::map<std::string_view, const v1::Panel*> gone;
  for (const v1::Panel& row : before) gone.emplace(row.id(), &row);
  std::vector<std::string> lines;
  for (const v1::Panel& row : after) {
    const auto old = gone.extract(row.id());
    if (!old) {
      lines.push_back(fmt::format("added {} at {}", row.id(), row.address()));
    } else if (const auto fields = describe_differences(*old.mapped(), row); !fields.empty()) {
      lines.push_back(fmt::format("changed {}: {}", row.id(), fmt::join(fields, ", ")));
    }
  }
  for (const auto& [id, row] : gone) {
    lines.push_back(fmt::format("removed {} at {}", id, row->address()));
  }
  return lines;
}

}  // namespace panelfleet::config
