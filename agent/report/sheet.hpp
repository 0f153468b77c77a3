#pragma once

#include <string>
#include <variant>
#include <vector>

namespace panelfleet::report {

// Unknown, text or a number.
using Cell = std::variant<std::monostate, std::string, double>;
using Row = std::vector<Cell>;

struct Sheet {
  // In snake_case.
  std::vector<std::string> columns;
  std::vector<Row> rows;
};

// Empty if it is unknown.
std::string to_text(const Cell& cell);

// Where a spreadsheet writes 1,5 it also expects `;` between cells.
enum class DecimalMark { point, comma };

// RFC 4180, with a header. Text that a spreadsheet would run as a formula gets a leading `'`.
std::string to_csv(const Sheet& sheet, DecimalMark mark = DecimalMark::point);

// One object a line, keyed by column. Unknown cells are left out.
std::string to_json_lines(const Sheet& sheet);

}  // namespace panelfleet::report
