#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The many ways in which people and spreadsheets write the same thing. All text is valid UTF-8.
namespace panelfleet::config {

inline constexpr std::string_view tag_separators = ";,|\n";

// `2.0` and `2,00` become `2`. Anything else stays as it is.
std::string_view without_zero_fraction(std::string_view text);

// Reads `2`, `02`, `+2`, `-2`, `2.0` or `2.0E+00`.
std::optional<int> whole_number(std::string_view text);

// The trimmed parts between any of `separators`, without the empty ones.
std::vector<std::string> split(std::string_view text, std::string_view separators);

// On one line, with single spaces.
std::string plain_words(std::string_view text);

// What people type in a cell that does not apply: nothing, `-` or `n/a`.
bool is_blank(std::string_view cell);

// What they type where they do not know yet: `TBC`, `DHCP`, `?`.
bool is_placeholder(std::string_view cell);

}  // namespace panelfleet::config
