#include "config/inventory.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "config/address_columns.hpp"
#include "config/file.hpp"
#include "config/inventory_clashes.hpp"
#include "config/inventory_ids.hpp"
#include "config/inventory_matching.hpp"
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

  void build(const Inventory& running) {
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

    give_ids(running);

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

  void give_ids(const Inventory& running) {
    Inventory& panels = file_.panels;
    const auto lacks_id = [](const v1::Panel& panel) { return panel.id().empty(); };
    std::vector<const v1::Panel*> known;
    if (std::ranges::any_of(panels, lacks_id)) known = match_namesakes(panels, running);

    derive_ids(panels);
    for (size_t i = 0; i < panels.size(); ++i) {
      if (!panels[i].id().empty()) clashes_.check_id(panels[i], row_of(file_.table.rows[i]));
    }
    if (!problems_.any()) keep_ids(known);
    for (size_t i = 0; i < panels.size(); ++i)
      check_derived_id(panels[i], row_of(file_.table.rows[i]));
  }

  // A newcomer whose name gives an id that is kept gets a number.
  void keep_ids(const std::vector<const v1::Panel*>& known) {
    std::set<std::string> kept;
    std::set<std::string> used;
    for (size_t i = 0; i < known.size(); ++i) {
      if (known[i] != nullptr) file_.panels[i].set_id(*kept.insert(known[i]->id()).first);
      used.insert(file_.panels[i].id());
    }
    for (size_t i = 0; i < known.size(); ++i) {
      v1::Panel& panel = file_.panels[i];
      if (known[i] != nullptr || !kept.contains(panel.id())) continue;
      panel.set_id(free_id(panel.id(), [&](const std::string& id) { return used.contains(id); }));
      used.insert(panel.id());
    }
  }

  static void check_derived_id(const v1::Panel& panel, const InventoryRow& row) {
    if (!row.cell(Column::id).empty() || panel.name().empty()) return;
    if (panel.id().empty()) {
      row.report(
          Column::name, "no id",
          fmt::format("no id can be made from {}; give one in a column 'id'", quote(panel.name())));
    } else if (panel.id() != id_from_name(panel.name())) {
      row.warn(Column::name, "namesake",
               fmt::format("{} has the id '{}', which its name alone does not give; write ids "
                           "in a column 'id', so that the file says which is whose",
                           quote(panel.name()), panel.id()));
    }
  }

  InventoryFile& file_;
  ProfileFinder profiles_;
  ClashFinder clashes_;
  Problems& problems_;
  std::map<std::pair<std::string, uint32_t>, int> placeholder_uses_;
};

}  // namespace

Expected<InventoryFile> parse_inventory_file(std::string_view bytes,
                                             const std::filesystem::path& file,
                                             const profiles::Catalog& catalog,
                                             const Inventory& running) {
  Problems problems(file);
  auto table = read_table(bytes, {}, problems);
  if (table) report_missing_columns(table->header, problems);
  if (!table || !table->header.missing().empty()) return problems.report();

  InventoryFile inventory{.table = std::move(*table)};
  InventoryBuilder(inventory, catalog, problems).build(running);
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
  auto parsed = parse_inventory_file(bytes, file, catalog);
  if (!parsed) return std::unexpected(parsed.error());
  return std::move(parsed->panels);
}

}  // namespace panelfleet::config
