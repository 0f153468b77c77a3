#include "config/inventory_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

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
});

// `IP Address` and `ip_address` both become `ipaddress`.
std::string heading_letters(std::string_view cell) {
  std::string letters = fold(cell);
  std::erase_if(letters, [](char c) { return std::string_view(" \t\n_-.:*").contains(c); });
  return letters;
}

size_t count_known_columns(const CsvRow& row) {
  std::set<Column> known;
  for (const std::string& cell : row.cells) {
    const auto* heading = std::ranges::find(headings, heading_letters(cell), &Heading::letters);
    if (heading != headings.end()) known.insert(heading->column);
  }
  return known.size();
}

// The delimiter that Excel's `sep=;` line names, or else the usual ones.
std::string_view delimiters_to_try(std::string_view text) {
  std::string_view line = text.substr(0, text.find('\n'));
  if (line.starts_with('"')) line.remove_prefix(1);
  const bool named = line.size() > 4 && fold(line.substr(0, 4)) == "sep=";
  return named ? line.substr(4, 1) : ",;\t|";
}

// Of the first rows, the one that names the most columns.
std::optional<Header> likeliest_header(std::string_view text) {
  constexpr int rows_searched = 100;
  std::optional<Header> best;
  size_t most = 0;
  for (const char delimiter : delimiters_to_try(text)) {
    Problems ignored("");
    int rows = 0;
    read_csv(text, delimiter, ignored, [&](const CsvRow& row) {
      const bool comment = row.cells.front().starts_with("# ");
      if (const size_t known = count_known_columns(row); known > most && !comment) {
        best = Header{.delimiter = delimiter, .row = row};
        most = known;
      }
      return ++rows < rows_searched;
    });
  }
  return best;
}

void report_duplicate_columns(const CsvRow& row, size_t first, size_t second, Problems& problems) {
  problems.add(row.line,
               fmt::format("row {}, columns {} and {}: {} and {} mean the same; rename one",
                           row.number, column_letters(first), column_letters(second),
                           quote(row.cells[first]), quote(row.cells[second])));
}

void assign_columns(Header& header, Problems& problems) {
  for (const Heading& heading : headings) {
    if (heading.stand_in && header.columns.contains(heading.column)) continue;
    for (size_t i = 0; i < header.row.cells.size(); ++i) {
      if (heading_letters(header.row.cells[i]) != heading.letters) continue;
      const auto [place, first] = header.columns.emplace(heading.column, i);
      if (!first) report_duplicate_columns(header.row, place->second, i, problems);
    }
  }
}

void assign_labels(Header& header, Problems& problems) {
  constexpr size_t max_label_bytes = 128;
  const CsvRow& row = header.row;
  header.labels.resize(row.cells.size());
  for (size_t i = 0; i < row.cells.size(); ++i) {
    if (std::ranges::any_of(header.columns, [&](auto& known) { return known.second == i; }))
      continue;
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

void require_columns(const Header& header, Problems& problems) {
  const auto require = [&](bool present, std::string_view name) {
    if (present) return;
    const auto near = nearest(name.substr(0, name.find(' ')), header.row.cells);
    problems.add(header.row.line,
                 fmt::format("row {}: the header has no column {}; add one{}", header.row.number,
                             name, near ? ", or rename " + quote(*near) : ""));
  };
  const auto& columns = header.columns;
  require(columns.contains(Column::id) || columns.contains(Column::name), "name or id");
  require(columns.contains(Column::profile), "profile");
  require(columns.contains(Column::address), "address");
}

}  // namespace

std::optional<Header> find_header(std::string_view text, Problems& problems) {
  auto header = likeliest_header(text);
  if (!header) {
    problems.add(
        1, fmt::format("{}; start with the header row id,name,profile,address",
                       trim(text).empty() ? "the file is empty" : "no row names the columns"));
    return std::nullopt;
  }
  assign_columns(*header, problems);
  assign_labels(*header, problems);
  require_columns(*header, problems);
  return problems.any() ? std::nullopt : header;
}

}  // namespace panelfleet::config
