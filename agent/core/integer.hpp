#pragma once

#include <charconv>
#include <optional>
#include <string_view>

namespace panelfleet {

// Nothing unless all of `text` is one number that fits.
template <class Integer>
std::optional<Integer> parse_integer(std::string_view text, int base = 10) {
  Integer number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number, base);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

}  // namespace panelfleet
