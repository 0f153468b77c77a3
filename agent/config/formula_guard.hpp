#pragma once

#include <string>
#include <string_view>

namespace panelfleet::config {

// Puts a `'` wherever a spreadsheet would see a formula begin. Negative numbers stay numbers.
std::string guard_formulas(std::string_view text);

// The text that a cell stands for. It undoes that, and also the `="007"` with which exports keep a
// spreadsheet from reading a number.
std::string without_formula_guards(std::string_view cell);

}  // namespace panelfleet::config
