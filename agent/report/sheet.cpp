#include "report/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/json/serialize.hpp>

#include "core/text.hpp"

namespace panelfleet::report {
namespace {

bool starts_formula(std::string_view text) {
  // Some spreadsheets also take the full-width forms.
  for (const std::string_view sign : {"=", "+", "-", "@", "＝", "＋", "－", "＠"}) {
    if (trim(text).starts_with(sign)) return true;
  }
  return text.starts_with('\t') || text.starts_with('\r');
}

std::string csv_field(const Cell& cell, DecimalMark mark) {
  const auto* text = std::get_if<std::string>(&cell);
  if (text == nullptr) {
    std::string number = to_text(cell);
    if (mark == DecimalMark::comma) std::ranges::replace(number, '.', ',');
    return number;
  }

  // A spreadsheet that expects another separator begins a cell after each of those, quoted or not.
  const char* const breaks = mark == DecimalMark::comma ? ",;\t\r\n" : ";\t\r\n";
  std::string field;
  for (std::string_view rest = *text; !rest.empty();) {
    if (starts_formula(rest.substr(std::min(rest.find_first_not_of('"'), rest.size())))) {
      field += '\'';
    }
    const size_t length = std::min(rest.find_first_of(breaks), rest.size() - 1) + 1;
    for (const char c : rest.substr(0, length)) field.append(c == '"' ? 2 : 1, c);
    rest.remove_prefix(length);
  }
  return field.find_first_of("\",;\t\r\n") == std::string::npos ? field : '"' + field + '"';
}

// Boost.JSON would write 1.5 as 1.5E0, so it is given only the text.
std::string json_field(const Cell& cell) {
  const auto* text = std::get_if<std::string>(&cell);
  return text != nullptr ? boost::json::serialize(boost::json::string_view(*text)) : to_text(cell);
}

}  // namespace

std::string to_text(const Cell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) return *text;
  if (const auto* number = std::get_if<double>(&cell)) return fmt::to_string(*number);
  return "";
}

std::string to_csv(const Sheet& sheet, DecimalMark mark) {
  std::string csv;
  const auto add_line = [&](const auto& cells) {
    std::vector<std::string> fields;
    fields.reserve(cells.size());
    for (const auto& cell : cells) fields.push_back(csv_field(cell, mark));
    csv += fmt::format("{}\r\n", fmt::join(fields, mark == DecimalMark::comma ? ";" : ","));
  };
  add_line(sheet.columns);
  for (const Row& row : sheet.rows) add_line(row);
  return csv;
}

std::string to_json_lines(const Sheet& sheet) {
  std::string json;
  for (const Row& row : sheet.rows) {
    std::vector<std::string> fields;
    for (size_t i = 0; i < row.size(); ++i) {
      if (std::holds_alternative<std::monostate>(row[i])) continue;
      fields.push_back(fmt::format("{}:{}", json_field(sheet.columns.at(i)), json_field(row[i])));
    }
    json += fmt::format("{{{}}}\n", fmt::join(fields, ","));
  }
  return json;
}

}  // namespace panelfleet::report
