#include "core/names.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "core/utf8.hpp"

namespace panelfleet {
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

// Whether it has only Latin letters, their accents, digits and the punctuation of a place's name.
bool is_latin_phrase(std::string_view text) {
  for (size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const bool latin = byte >= 0xC2 && byte <= 0xC5;
    const bool accent = byte == 0xCC;
    const bool dash_or_quote = text.substr(i).starts_with("\xE2\x80");
    if (byte >= 0xC0 && !latin && !accent && !dash_or_quote) return false;
    if (byte < ' ' || std::string_view("*?%<>=;,|\\").contains(text[i])) return false;
  }
  return is_utf8(text);
}

}  // namespace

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

std::string fold_tag(std::string_view text) {
  std::string folded = fold(text);
  if (is_name(folded) || !is_latin_phrase(folded)) return folded;
  const std::string tag = id_from_name(folded);
  const bool maybe_cut = tag.size() >= 63;
  return tag.empty() || maybe_cut ? folded : tag;
}

}  // namespace panelfleet
