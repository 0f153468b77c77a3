#include "config/inventory.hpp"

#include <map>

#include "config/csv.hpp"
#include "config/encoding.hpp"
#include "config/file.hpp"
#include "config/inventory_header.hpp"
#include "config/inventory_row.hpp"
#include "core/text.hpp"
#include "profiles/catalog.hpp"

namespace panelfleet::config {
namespace {

// Takes the rows in turn, and checks each against those before it.
class InventoryBuilder {
 public:
  InventoryBuilder(const Header& header, const profiles::Catalog& catalog, Problems& problems)
      : header_(header), catalog_(catalog), problems_(problems) {}

  Inventory panels;
  std::vector<int> row_numbers;

  // Returns whether to go on.
  bool take(const CsvRow& cells) {
    if (looks_cut_short(cells)) {
      problems_.add(cells.line,
                    fmt::format("row {}: the file stops in the middle of this row; save "
                                "it again, or end the row with a line break",
                                cells.number));
      return false;
    }
    if (cells.line <= header_.row.line || is_comment(cells)) return true;
    if (cells.cells == header_.row.cells) return true;  // Two files, joined.

    ++rows_;
    short_rows_ = short_rows_ || cells.width < header_.row.width;
    if (cells.cells.size() > header_.row.width) {
      report_extra_cell(cells);
    } else {
      add(InventoryRow(header_, cells, problems_));
    }
    return within_limits(cells);
  }

 private:
  struct SharedAddress {
    int row;
    const profiles::Profile* profile;
    uint32_t baud;
    std::map<uint32_t, int> rows_by_monitor_id;
  };

  // Its last cell may be half of an address. A file in which other rows are short is just written
  // that way.
  bool looks_cut_short(const CsvRow& row) const {
    if (row.ended || is_comment(row)) return false;
    return row.line == header_.row.line ||
           (rows_ > 0 && !short_rows_ && row.width < header_.row.width);
  }

  // A name or a label may well be `#1`.
  bool is_comment(const CsvRow& row) const {
    const std::string& first = row.cells.front();
    const auto name = header_.columns.find(Column::name);
    const bool free_text =
        !header_.labels.front().empty() || (name != header_.columns.end() && name->second == 0);
    return first.starts_with(free_text ? "# " : "#") || (first.starts_with('#') && row.width == 1);
  }

  void report_extra_cell(const CsvRow& row) {
    problems_.add(
        row.line,
        fmt::format("row {}, column {}: {} lies past the last header; put "
                    "double quotes around a cell that holds a {}",
                    row.number, column_letters(row.cells.size() - 1), quote(row.cells.back()),
                    header_.delimiter == '\t' ? "tab" : quote({&header_.delimiter, 1})));
  }

  void add(const InventoryRow& row) {
    const size_t earlier_problems = problems_.count();
    v1::Panel panel = row.to_panel(catalog_);
    // A cell that could not be read would only seem to clash with other rows.
    if (problems_.count() == earlier_problems) join_line(panel, row);
    if (!panel.id().empty()) check_unique_id(panel, row);
    extras_ += panel.labels_size() + panel.tags_size();
    panels.push_back(std::move(panel));
    row_numbers.push_back(row.number());
  }

  void check_unique_id(const v1::Panel& panel, const InventoryRow& row) {
    const auto [owner, fresh] = rows_by_id_.emplace(panel.id(), row.number());
    if (fresh) return;
    row.report(row.cell(Column::id).empty() ? Column::name : Column::id,
               fmt::format("row {} already has the id '{}'; give each panel its own", owner->second,
                           panel.id()));
  }

  void join_line(const v1::Panel& panel, const InventoryRow& row) {
    const SharedAddress wanted{.row = row.number(),
                               .profile = catalog_.find(panel.profile()),
                               .baud = panel.baud() == 0 ? 9600 : panel.baud()};
    SharedAddress& line = lines_.emplace(panel.address(), wanted).first->second;
    if (line.profile->framing() != wanted.profile->framing()) {
      row.report(
          Column::profile,
          fmt::format("{} cannot share {} with the {} of row {}, which speaks another "
                      "protocol; give it a line of its own",
                      panel.profile(), quote(panel.address()), line.profile->name(), line.row));
    } else if (line.baud != wanted.baud) {
      row.report(Column::baud,
                 fmt::format("this row means {} baud and row {} means {}; give panels that share "
                             "an address the same rate",
                             wanted.baud, line.row, line.baud));
    }
    const auto [owner, fresh] = line.rows_by_monitor_id.emplace(panel.monitor_id(), row.number());
    if (fresh) return;
    row.report(row.cell(Column::monitor_id).empty() ? Column::address : Column::monitor_id,
               fmt::format("row {} also has monitor id {} at {}; correct the address, or give "
                           "each panel of a chain its own monitor_id",
                           owner->second, panel.monitor_id(), quote(panel.address())));
  }

  bool within_limits(const CsvRow& row) {
    if (rows_ > 50'000) {
      problems_.add(row.line, "too many panels; the limit is 50,000 rows, so split the site");
    } else if (extras_ > 1'000'000) {
      problems_.add(row.line, "too many tags and labels; the limit is 1,000,000, so drop columns");
    } else {
      return true;
    }
    return false;
  }

  const Header& header_;
  const profiles::Catalog& catalog_;
  Problems& problems_;
  std::map<std::string, int> rows_by_id_;
  std::map<std::string, SharedAddress> lines_;
  int rows_ = 0;
  int extras_ = 0;
  bool short_rows_ = false;
};

}  // namespace

Expected<Inventory> parse_inventory(std::string_view bytes, const std::filesystem::path& file,
                                    const profiles::Catalog& catalog, InventoryLayout* layout) {
  Problems problems(file);
  const auto text = decode_text(bytes, problems);
  const auto header = text ? find_header(*text, problems) : std::nullopt;
  if (!header) return problems.report();

  InventoryBuilder builder(*header, catalog, problems);
  read_csv(*text, header->delimiter, problems,
           [&](const CsvRow& row) { return builder.take(row); });
  if (layout != nullptr) *layout = {.header = *header, .rows = std::move(builder.row_numbers)};
  return problems.value_or_report(std::move(builder.panels));
}

Expected<Inventory> load_inventory(const std::filesystem::path& file,
                                   const profiles::Catalog& catalog) {
  const auto bytes = read_file(file, max_inventory_size);
  if (!bytes) return std::unexpected(bytes.error());
  return parse_inventory(*bytes, file, catalog);
}

}  // namespace panelfleet::config
