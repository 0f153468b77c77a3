#include "config/inventory.hpp"

#include <fmt/format.h>

#include <map>

#include "config/address_columns.hpp"
#include "config/file.hpp"
#include "config/inventory_clashes.hpp"
#include "config/inventory_ids.hpp"
#include "config/inventory_row.hpp"
#include "core/names.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

// Turns the rows of a table into panels.
class InventoryBuilder {
 public:
  InventoryBuilder(InventoryFile& file, const profiles::Catalog& catalog, Problems& problems)
      : file_(file), profiles_(catalog), clashes_(catalog), problems_(problems) {}

  void build() {
    std::vector<CsvRow>& rows = file_.table.rows;
    std::vector<InventoryRow::Reading> readings;
    for (const CsvRow& cells : rows) {
      const auto& [panel, sound, placeholder] =
          readings.emplace_back(row_of(cells).read(profiles_));
      if (placeholder) ++placeholder_uses_[{panel.address(), panel.monitor_id()}];
    }
    std::vector<CsvRow> kept;
    for (size_t i = 0; i < rows.size(); ++i) {
      if (add(std::move(readings[i]), row_of(rows[i]))) kept.push_back(std::move(rows[i]));
    }
    rows = std::move(kept);

    derive_ids(file_.panels);
    for (size_t i = 0; i < file_.panels.size(); ++i) {
      check_id(file_.panels[i], row_of(rows[i]));
    }

    // In a file that is refused anyway, such a column may be the very reason.
    const Header& header = file_.table.header;
    for (const std::string& warning : unread_address_columns(header, file_.panels, {})) {
      if (problems_.any()) {
        problems_.add(header.row.line, warning);
      } else {
        problems_.warn(header.row.line, warning);
      }
    }
  }

 private:
  InventoryRow row_of(const CsvRow& cells) { return {file_.table.header, cells, problems_}; }

  // Returns whether the row is a panel.
  bool add(InventoryRow::Reading reading, const InventoryRow& row) {
    auto& [panel, sound, placeholder] = reading;
    if (placeholder && !admit_placeholder(panel, row)) return false;
    // A cell that could not be read would only seem to clash with other rows.
    if (sound) clashes_.check_connection(panel, row);
    file_.panels.push_back(std::move(panel));
    return true;
  }

  // `DHCP` may be a host's name, but not that of two panels.
  bool admit_placeholder(const v1::Panel& panel, const InventoryRow& row) {
    const std::string written = quote(row.cell(Column::address));
    if (panel.address().empty() || placeholder_uses_[{panel.address(), panel.monitor_id()}] > 1) {
      row.warn(Column::address, "left out",
               written + " is a placeholder, so the panel is left out; write its address");
      return false;
    }
    row.warn(Column::address, "placeholder",
             written + " looks like a placeholder, where no panel will answer; write its address");
    return true;
  }

  void check_id(const v1::Panel& panel, const InventoryRow& row) {
    const bool derived = row.cell(Column::id).empty() && !panel.name().empty();
    if (!panel.id().empty()) clashes_.check_id(panel, row);
    if (derived && panel.id().empty()) {
      row.report(
          Column::name, "no id",
          fmt::format("no id can be made from {}; give one in a column 'id'", quote(panel.name())));
    } else if (derived && panel.id() != id_from_name(panel.name())) {
      row.warn(Column::name, "namesake",
               fmt::format("another panel is also called {}, so this one has the id '{}'; give ids "
                           "in a column 'id' to keep them when names or tags change",
                           quote(panel.name()), panel.id()));
    }
  }

  InventoryFile& file_;
  ProfileFinder profiles_;
  ClashFinder clashes_;
  Problems& problems_;
  std::map<std::pair<std::string, uint32_t>, int> placeholder_uses_;
};

Expected<Inventory> only_panels(Expected<InventoryFile> file) {
  if (!file) return std::unexpected(file.error());
  return std::move(file->panels);
}

}  // namespace

Expected<InventoryFile> parse_inventory_file(std::string_view bytes,
                                             const std::filesystem::path& file,
                                             const profiles::Catalog& catalog) {
  Problems problems(file);
  auto table = read_table(bytes, {}, problems);
  if (table) report_missing_columns(table->header, problems);
  if (!table || !table->header.missing().empty()) return problems.report();

  InventoryFile inventory{.table = std::move(*table)};
  InventoryBuilder(inventory, catalog, problems).build();
  inventory.warnings = problems.warnings();
  return problems.value_or_report(std::move(inventory));
}

Expected<InventoryFile> load_inventory_file(const std::filesystem::path& file,
                                            const profiles::Catalog& catalog) {
  const auto bytes = read_file(file, max_inventory_size);
  if (!bytes) return std::unexpected(bytes.error());
  return parse_inventory_file(*bytes, file, catalog);
}

Expected<Inventory> parse_inventory(std::string_view bytes, const std::filesystem::path& file,
                                    const profiles::Catalog& catalog) {
  return only_panels(parse_inventory_file(bytes, file, catalog));
}

Expected<Inventory> load_inventory(const std::filesystem::path& file,
                                   const profiles::Catalog& catalog) {
  return only_panels(load_inventory_file(file, catalog));
}

}  // namespace panelfleet::config
