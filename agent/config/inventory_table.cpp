#include "config/inventory_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "config/address_columns.hpp"
#include "config/encoding.hpp"
#include "config/spelling.hpp"
#include "config/workbook.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

size_t filled_cells(const CsvRow& row) {
  return row.cells.size() - std::ranges::count(row.cells, std::string());
}

// Of the rows that it is shown, the first that names the most columns.
class HeaderSearch {
 public:
  explicit HeaderSearch(const TableChoices& choices) : choices_(&choices) {}

  // Returns whether the row is now the best.
  bool consider(const CsvRow& row) {
    const size_t known = count_known_columns(row, choices_->columns);
    const size_t filled = known == 0 && choices_->previewed ? filled_cells(row) : 0;
    // A row of panels is often fuller than its header.
    const std::pair score(known, std::min<size_t>(filled, 3));
    if (score <= score_) return false;
    score_ = score;
    best_ = row;
    return true;
  }

  const std::optional<CsvRow>& best() const { return best_; }
  size_t known_columns() const { return score_.first; }

 private:
  const TableChoices* choices_;
  std::optional<CsvRow> best_;
  std::pair<size_t, size_t> score_{0, 1};
};

// Takes a file's rows in turn, and keeps those that stand for panels.
class RowCollector {
 public:
  RowCollector(InventoryTable& table, Problems& problems)
      : header_(table.header), rows_(table.rows), problems_(problems) {}

  // Returns whether to go on.
  bool take(const CsvRow& row) {
    if (looks_cut_short(row)) {
      problems_.add(row.line, fmt::format("row {}: the file stops in the middle of this row; save "
                                          "it again, or end the row with a line break",
                                          row.number));
      return false;
    }
    if (row.line <= header_.row.line || is_comment(row)) return true;
    if (row.cells == header_.row.cells) return true;  // Two files, joined.
    if (is_total(row)) return true;
    if (is_heading(row)) {
      problems_.warn(
          {.line = row.line,
           .row = row.number,
           .text = fmt::format("{} stands alone, so it is skipped as a heading or a note; start "
                               "the row with '# ' if it is one",
                               quote(row.cells.back())),
           .cause = "heading"});
      return true;
    }

    ++taken_;
    cells_ += row.cells.size();
    extras_ += count_tags_and_labels(row);
    short_rows_ = short_rows_ || row.width < header_.row.width;
    if (row.cells.size() > header_.row.width) {
      report_extra_cell(row);
    } else {
      rows_.push_back(row);
    }
    return within_limits(row);
  }

 private:
  // Its last cell may be half of an address. A file in which other rows are short is just written
  // that way.
  bool looks_cut_short(const CsvRow& row) const {
    if (row.ended || is_comment(row)) return false;
    return row.line == header_.row.line ||
           (taken_ > 0 && !short_rows_ && row.width < header_.row.width);
  }

  // A name or a label may well be `#1`.
  bool is_comment(const CsvRow& row) const {
    const std::string& first = row.cells.front();
    const auto name = header_.columns.find(Column::name);
    const bool free_text =
        !header_.labels.front().empty() || (name != header_.columns.end() && name->second == 0);
    return first.starts_with(free_text ? "# " : "#") || (first.starts_with('#') && row.width == 1);
  }

  bool is_total(const CsvRow& row) const {
    static const std::set<std::string> words{"total", "totals", "sum", "summe", "gesamt"};
    const auto says_total = [](const std::string& cell) {
      return words.contains(fold(cell.substr(0, cell.find(':'))));
    };
    const auto address = header_.columns.find(Column::address);
    if (address == header_.columns.end()) return false;
    const bool addressed =
        address->second < row.cells.size() && !row.cells[address->second].empty();
    return !addressed && std::ranges::any_of(row.cells, says_total);
  }

  // Text alone at the left edge. With a delimiter in it, it is rather a panel that was badly
  // pasted.
  bool is_heading(const CsvRow& row) const {
    const auto filled = [](const std::string& cell) { return !cell.empty(); };
    const auto left_edge =
        std::ranges::find_if(header_.row.cells, filled) - header_.row.cells.begin();
    const auto delimiters = std::ranges::count_if(
        row.cells.back(), [](char c) { return std::string_view(",;\t|").contains(c); });
    return row.ended && header_.missing().empty() && filled_cells(row) == 1 &&
           std::cmp_less_equal(row.cells.size(), left_edge + 1) && delimiters < 2;
  }

  void report_extra_cell(const CsvRow& row) {
    problems_.add(
        {.line = row.line,
         .row = row.number,
         .column = "column " + column_letters(row.cells.size() - 1),
         .text = fmt::format(
             "{} lies past the last header; put double quotes around a cell that holds a {}",
             quote(row.cells.back()),
             header_.delimiter == '\t' ? "tab" : quote({&header_.delimiter, 1})),
         .cause = "extra cell"});
  }

  size_t count_tags_and_labels(const CsvRow& row) const {
    size_t count = filled_cells(row);
    const auto filled = [&](size_t index) {
      return index < row.cells.size() && !row.cells[index].empty();
    };
    for (const auto& [column, index] : header_.columns) {
      if (!filled(index)) continue;
      --count;
      if (column == Column::tags) count += split(row.cells[index], tag_separators).size();
    }
    for (const size_t index : header_.further_tags) {
      if (filled(index)) count += split(row.cells[index], tag_separators).size();
    }
    return count;
  }

  bool within_limits(const CsvRow& row) {
    if (taken_ > 50'000) {
      problems_.add(row.line, "too many panels; the limit is 50,000 rows, so split the site");
    } else if (extras_ > 1'000'000) {
      problems_.add(row.line, "too many tags and labels; the limit is 1,000,000, so drop columns");
    } else if (cells_ > 5'000'000) {
      problems_.add(row.line, "too many cells; the limit is 5,000,000, so drop columns");
    } else {
      return true;
    }
    return false;
  }

  const Header& header_;
  std::vector<CsvRow>& rows_;
  Problems& problems_;
  size_t taken_ = 0;
  size_t cells_ = 0;
  size_t extras_ = 0;
  bool short_rows_ = false;
};

// The delimiter that Excel's `sep=;` line names, or else the usual ones.
std::string_view delimiters_to_try(std::string_view text) {
  std::string_view line = text.substr(0, text.find('\n'));
  if (line.starts_with('"')) line.remove_prefix(1);
  const bool named = line.size() > 4 && fold(line.substr(0, 4)) == "sep=";
  return named ? line.substr(4, 1) : ",;\t|";
}

void report_no_header(int line, std::string_view cause, Problems& problems) {
  problems.add(line, fmt::format("{}; start with the header row id,name,profile,address", cause));
}

std::optional<InventoryTable> read_csv_table(std::string_view bytes, const TableChoices& choices,
                                             Problems& problems) {
  const auto text = decode_text(bytes, problems);
  if (!text) return std::nullopt;

  HeaderSearch search(choices);
  char likeliest = ',';
  for (const char delimiter : delimiters_to_try(*text)) {
    Problems ignored("");
    size_t rows = 0;
    read_csv(*text, delimiter, ignored, [&](const CsvRow& row) {
      if (search.consider(row)) likeliest = delimiter;
      return ++rows < header_search_rows;
    });
  }
  const auto& header_row = search.best();
  if (!header_row) {
    report_no_header(1, trim(*text).empty() ? "the file is empty" : "no row names the columns",
                     problems);
    return std::nullopt;
  }

  InventoryTable table{.header = read_header(*header_row, choices.columns, problems)};
  table.header.delimiter = likeliest;
  RowCollector collector(table, problems);
  read_csv(*text, likeliest, problems, [&](const CsvRow& row) { return collector.take(row); });
  return table;
}

struct SheetWithHeader {
  const Worksheet* sheet;
  CsvRow header;
  // It has every required column, and something below them.
  bool complete;
  size_t known_columns;

  auto rank() const { return std::tuple(complete, !sheet->hidden, known_columns); }
};

std::vector<SheetWithHeader> sheets_with_headers(const std::vector<Worksheet>& sheets,
                                                 const TableChoices& choices) {
  std::vector<SheetWithHeader> found;
  for (const Worksheet& sheet : sheets) {
    if (!choices.sheet.empty() && fold(sheet.name) != fold(choices.sheet)) continue;
    HeaderSearch search(choices);
    for (size_t i = 0; i < std::min(sheet.rows.size(), header_search_rows); ++i) {
      search.consider(sheet.rows[i]);
    }
    const auto& header = search.best();
    if (!header) continue;
    Problems ignored("");
    const bool complete = read_header(*header, choices.columns, ignored).missing().empty() &&
                          sheet.rows.back().number > header->number;
    found.push_back({.sheet = &sheet,
                     .header = *header,
                     .complete = complete,
                     .known_columns = search.known_columns()});
  }
  // A hidden sheet is most often an old copy, and so comes after any other that names columns.
  const bool any_shown = std::ranges::any_of(found, [](const SheetWithHeader& other) {
    return !other.sheet->hidden && other.known_columns >= 2;
  });
  if (any_shown)
    std::erase_if(found, [](const SheetWithHeader& other) { return other.sheet->hidden; });
  return found;
}

void warn_of_sheets(const SheetWithHeader& taken, const std::vector<SheetWithHeader>& all,
                    Problems& problems) {
  std::vector<std::string> others;
  for (const SheetWithHeader& other : all) {
    if (other.complete && &other != &taken) others.push_back(quote(other.sheet->name));
  }
  if (!others.empty()) {
    problems.warn(0,
                  fmt::format("only this sheet is read, but there are also panels on {}; put them "
                              "on one sheet, or import each",
                              fmt::join(others, ", ")));
  }
  if (taken.sheet->hidden)
    problems.warn(0, "this sheet is hidden; check that it is the one you mean");
}

// In a label such a cell is merely empty.
void report_unreadable_cells(const Worksheet& sheet, const Header& header, Problems& problems) {
  for (const auto& [row, column, why] : sheet.unreadable) {
    const bool read = std::ranges::count(header.further_tags, column) > 0 ||
                      std::ranges::any_of(header.columns, [index = column](auto& known) {
                        return known.second == index;
                      });
    if (row <= header.row.number || !read) continue;
    problems.add(
        {.line = row, .row = row, .column = header.describe(column), .text = why, .cause = why});
  }
}

std::optional<InventoryTable> read_workbook_table(std::string_view bytes,
                                                  const TableChoices& choices, Problems& problems) {
  const auto sheets = read_workbook(bytes);
  if (!sheets) {
    problems.add(0, sheets.error());
    return std::nullopt;
  }
  InventoryTable table;
  for (const Worksheet& sheet : *sheets) table.sheets.push_back(sheet.name);

  const auto candidates = sheets_with_headers(*sheets, choices);
  if (candidates.empty()) {
    if (choices.sheet.empty()) {
      report_no_header(0, "no sheet has a row that names the columns", problems);
    } else {
      problems.add(0, fmt::format("there is no table on a sheet {}; the sheets are {}",
                                  quote(choices.sheet), fmt::join(table.sheets, ", ")));
    }
    return std::nullopt;
  }
  const SheetWithHeader& best = *std::ranges::max_element(candidates, {}, &SheetWithHeader::rank);
  table.sheet = best.sheet->name;
  problems.set_sheet(table.sheet);
  warn_of_sheets(best, candidates, problems);

  table.header = read_header(best.header, choices.columns, problems);
  table.header.row.width = max_columns;  // No cell can have slipped out of its column.
  if (!best.sheet->fault.empty()) problems.add(0, best.sheet->fault);
  report_unreadable_cells(*best.sheet, table.header, problems);
  RowCollector collector(table, problems);
  for (const CsvRow& row : best.sheet->rows) {
    if (!collector.take(row)) break;
  }
  return table;
}

}  // namespace

std::optional<InventoryTable> read_table(std::string_view bytes, const TableChoices& choices,
                                         Problems& problems) {
  const bool workbook = is_workbook(bytes);
  auto table = workbook ? read_workbook_table(bytes, choices, problems)
                        : read_csv_table(bytes, choices, problems);
  // Sites run on CSV files in which `Port` has always been a label, and must keep their addresses.
  if (table && (workbook || choices.previewed)) adopt_port_column(*table, choices.columns);
  return table;
}

}  // namespace panelfleet::config
