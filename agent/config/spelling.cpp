#include "config/spelling.hpp"

#include <algorithm>
#include <charconv>

#include "core/text.hpp"

namespace panelfleet::config {
namespace {

// The ASCII for a character of two UTF-8 bytes: `-` for one that has none, nothing for an accent.
std::string_view unaccented(unsigned char lead, unsigned char trail) {
  constexpr unsigned first_letter = 0xC0;
  constexpr std::string_view letters =
      "aaaaaa?ceeeeiiiidnooooo-ouuuuy??aaaaaa?ceeeeiiiidnooooo-ouuuuy?y"
      "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiii??jjkkklllllll"
      "lllnnnnnnnnnoooooo??rrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs";
  static_assert(letters.size() == 0x180 - first_letter);

  const unsigned code = ((lead & 0x1FU) << 6U) | (trail & 0x3FU);
  if (code >= 0x300 && code < 0x370) return "";
  if (code == U'ß') return "ss";
  if (code == U'Æ' || code == U'æ') return "ae";
  if (code == U'Œ' || code == U'œ') return "oe";
  if (code == U'Þ' || code == U'þ') return "th";
  if (code == U'Ĳ' || code == U'ĳ') return "ij";
  if (code < first_letter || code - first_letter >= letters.size()) return "-";
  return letters.substr(code - first_letter, 1);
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

std::string id_from_name(std::string_view name) {
  const std::string folded = fold(name);
  std::string id;
  for (size_t i = 0; i < folded.size(); ++i) {
    std::string_view letters(&folded[i], 1);
    if (const auto lead = static_cast<unsigned char>(folded[i]); (lead & 0xE0U) == 0xC0) {
      letters = unaccented(lead, folded[++i]);
    }
    if (letters != "-" && (letters.empty() || is_name(letters))) {
      id += letters;
    } else if (!id.empty() && !id.ends_with('-')) {
      id += '-';
    }
  }
  id.resize(std::min<size_t>(id.size(), 64));
  if (id.ends_with('-')) id.pop_back();
  return id;
}

}  // namespace panelfleet::config
