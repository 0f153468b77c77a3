#include "config/csv_document.hpp"

#include <algorithm>
#include <array>

#include "core/text.hpp"

namespace panelfleet::config {
namespace {

// Where the quote of a quoted cell opens, or npos. The reader lets padding go before it.
size_t opening_quote(std::string_view text, char delimiter) {
  for (size_t at = 0; at < text.size() && text[at] != delimiter;) {
    if (text[at] == '"') return at;
    static constexpr auto pads =
        std::to_array<std::string_view>({" ", "\t", "\u00A0", byte_order_mark});
    const auto* pad = std::ranges::find_if(
        pads, [&](std::string_view each) { return text.substr(at).starts_with(each); });
    if (pad == pads.end()) break;
    at += pad->size();
  }
  return std::string_view::npos;
}

size_t line_end_length(std::string_view text) {
  if (text.starts_with("\r\r\n")) return 3;
  return text.starts_with("\r\n") ? 2 : std::min<size_t>(text.size(), 1);
}

std::string in_quotes(std::string_view text) {
  std::string cell = "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

bool has_only_quoted(const std::vector<std::string>& cells) {
  return std::ranges::all_of(cells, [](const std::string& cell) { return cell.starts_with('"'); });
}

}  // namespace

CsvDocument::CsvDocument(std::string_view text, char delimiter) : delimiter_(delimiter) {
  if (text.starts_with(byte_order_mark)) prefix_ = byte_order_mark;
  if (text.ends_with('\x1A')) suffix_ = "\x1A";  // DOS's end of file.
  text = text.substr(prefix_.size(), text.size() - prefix_.size() - suffix_.size());

  while (!text.empty()) {
    Row& row = rows_.emplace_back();
    for (bool more = true; more;) {
      text.remove_prefix(row.cells.emplace_back(text.substr(0, cell_length(text))).size());
      more = text.starts_with(delimiter_);
      if (more) text.remove_prefix(1);
    }
    row.end = text.substr(0, line_end_length(text));
    text.remove_prefix(row.end.size());
    if (!row.end.empty()) line_end_ = row.end;
  }
}

size_t CsvDocument::cell_length(std::string_view text) const {
  size_t at = opening_quote(text, delimiter_);
  if (at == std::string_view::npos) at = 0;
  // A doubled quote closes the cell and opens it again.
  while (at < text.size() && text[at] == '"') {
    at = std::min(text.find('"', at + 1), text.size() - 1) + 1;
  }
  const std::array ends{delimiter_, '\r', '\n'};
  return std::min(text.find_first_of(ends.data(), at, ends.size()), text.size());
}

std::string CsvDocument::cell(size_t row, size_t column) const {
  if (column >= width(row)) return {};
  std::string_view written = trim(rows_[row].cells[column]);
  written = without_byte_order_mark(written);
  const size_t open = opening_quote(written, delimiter_);
  if (open == std::string_view::npos) return std::string(written);
  std::string text;
  for (size_t at = open + 1; at + 1 < written.size(); at += written[at] == '"' ? 2 : 1) {
    text += written[at];
  }
  return std::string(trim(text));
}

void CsvDocument::set(size_t row, size_t column, std::string_view text) {
  std::vector<std::string>& cells = rows_.at(row).cells;
  if (column >= cells.size()) cells.resize(column + 1, has_only_quoted(cells) ? "\"\"" : "");
  const bool quoted = cells[column].starts_with('"') || text.contains(delimiter_) ||
                      text.find_first_of("\"\r\n") != std::string_view::npos;
  cells[column] = quoted ? in_quotes(text) : std::string(text);
}

size_t CsvDocument::add_row(size_t model) {
  end_last_row();
  const Row& like = rows_.at(model);
  Row row{.cells = std::vector<std::string>(like.cells.size(),
                                            has_only_quoted(like.cells) ? "\"\"" : ""),
          .end = like.end};
  rows_.push_back(std::move(row));
  return rows_.size() - 1;
}

void CsvDocument::erase(size_t row) { rows_.at(row) = {}; }

void CsvDocument::end_last_row() {
  if (rows_.empty()) return;
  if (Row& last = rows_.back(); last.end.empty() && !last.cells.empty()) last.end = line_end_;
}

std::string CsvDocument::text() const {
  std::string text = prefix_;
  for (const Row& row : rows_) {
    for (size_t i = 0; i < row.cells.size(); ++i) {
      if (i > 0) text += delimiter_;
      text += row.cells[i];
    }
    text += row.end;
  }
  return text + suffix_;
}

}  // namespace panelfleet::config
