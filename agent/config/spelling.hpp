#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The many ways in which people and spreadsheets write the same thing. All text is valid UTF-8.
namespace panelfleet::config {

// `2.0` and `2,00` become `2`. Anything else stays as it is.
std::string_view without_zero_fraction(std::string_view text);

// Reads `2`, `02`, `+2`, `-2` or `2.0`.
std::optional<int> whole_number(std::string_view text);

// The trimmed parts between any of `separators`, without the empty ones.
std::vector<std::string> split(std::string_view text, std::string_view separators);

// `Café, 2nd floor` becomes `cafe-2nd-floor`. Empty if it has no Latin letter or digit.
// History is kept by id, so the result for a given name must never change.
std::string id_from_name(std::string_view name);

}  // namespace panelfleet::config
