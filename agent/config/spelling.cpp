#include "config/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <memory>
#include <set>

#include "core/text.hpp"

namespace panelfleet::config {
namespace {

std::optional<int> from_exponent_form(std::string_view written) {
  std::string text(written);
  std::ranges::replace(text, ',', '.');
  double number = 0;
  const char* last = std::to_address(text.end());
  const auto [end, error] = std::from_chars(text.data(), last, number);
  const bool whole = std::abs(number) < 1e9 && number == std::trunc(number);
  if (error != std::errc() || end != last || !whole) return std::nullopt;
  return static_cast<int>(number);
}

}  // namespace

std::string_view without_zero_fraction(std::string_view text) {
  const size_t point = text.find_first_not_of("+-0123456789");
  const bool zero_fraction = point > 0 && point < text.size() &&
                             (text[point] == '.' || text[point] == ',') &&
                             text.find_first_not_of('0', point + 1) == std::string_view::npos;
  // Three zeros may be a thousand.
  return zero_fraction && text.size() - point != 4 ? text.substr(0, point) : text;
}

std::optional<int> whole_number(std::string_view text) {
  text = without_zero_fraction(text);
  if (text.starts_with('+')) text.remove_prefix(1);
  if (text.contains("E+") || text.contains("e+")) return from_exponent_form(text);
  int number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return number;
}

std::vector<std::string> split(std::string_view text, std::string_view separators) {
  std::vector<std::string> parts;
  while (!text.empty()) {
    const std::string_view part = text.substr(0, text.find_first_of(separators));
    if (!trim(part).empty()) parts.emplace_back(trim(part));
    text.remove_prefix(std::min(part.size() + 1, text.size()));
  }
  return parts;
}

std::string plain_words(std::string_view text) {
  return fmt::to_string(fmt::join(split(text, " \t\n"), " "));
}

bool is_blank(std::string_view cell) {
  return cell.empty() || cell == "-" || cell == "–" || cell == "—" || fold(cell) == "n/a";
}

bool is_placeholder(std::string_view cell) {
  static const std::set<std::string> words{
      "auto",  "dhcp",   "dynamic", "missing", "na",  "none", "null",      "offen",  "pending",
      "spare", "static", "tba",     "tbc",     "tbd", "todo", "unbekannt", "unknown"};
  std::string word = fold(cell);
  std::erase(word, '.');
  return words.contains(word) || word.find_first_not_of("x?-") == std::string::npos;
}

}  // namespace panelfleet::config
