#include "config/encoding.hpp"

#include <algorithm>
#include <array>

#include "core/charset.hpp"

namespace panelfleet::config {
namespace {

bool is_control(unsigned char c) { return c < '\t' || (c > '\r' && c < ' '); }

}  // namespace

std::string plain_text(std::string_view text) {
  using Swap = std::pair<std::string_view, std::string_view>;
  static constexpr auto swaps = std::to_array<Swap>({
      {"\r\r\n", "\n"},
      {"\r\n", "\n"},
      {"\r", "\n"},
      {"\u00A0", " "},  // No-break space.
      {"\u2007", " "},  // Figure space.
      {"\u2009", " "},  // Thin space.
      {"\u202F", " "},  // Narrow no-break space.
      {"\u3000", " "},  // Ideographic space.
      {"\u200B", ""},   // Zero-width space.
      {"\u2060", ""},   // Word joiner.
      {"\uFEFF", ""},   // Byte-order mark; joined files have one in the middle.
  });
  if (text.ends_with('\x1A')) text.remove_suffix(1);  // DOS's end of file.

  std::string plain;
  plain.reserve(text.size());
  while (!text.empty()) {
    const auto applies = [&](const Swap& swap) { return text.starts_with(swap.first); };
    const bool ordinary = text[0] != '\r' && static_cast<unsigned char>(text[0]) < 0x80;
    const auto* found = ordinary ? swaps.end() : std::ranges::find_if(swaps, applies);
    const Swap swap = found != swaps.end() ? *found : Swap(text.substr(0, 1), text.substr(0, 1));
    plain += swap.second;
    text.remove_prefix(swap.first.size());
  }
  return plain;
}

std::optional<std::string> decode_text(std::string_view bytes, Problems& problems) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    problems.add(0, "this is a workbook or an archive, not text; save it as plain text in UTF-8");
    return std::nullopt;
  }

  const Utf8Conversion conversion = convert_to_utf8(bytes);
  std::string text = plain_text(conversion.text);
  const auto control = std::ranges::find_if(text, is_control);
  if (conversion.whole && control == text.end()) return text;

  problems.add(
      1 + static_cast<int>(std::count(text.begin(), control, '\n')),
      control != text.end()
          ? "this is binary data, not text; save the file as plain text in UTF-8"
          : "the text here is cut short, or in a mixed or unknown encoding; save it as UTF-8");
  return std::nullopt;
}

}  // namespace panelfleet::config
