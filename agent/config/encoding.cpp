#include "config/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "core/utf8.hpp"

namespace panelfleet::config {
namespace {

using namespace std::string_view_literals;

struct Conversion {
  std::string text;  // As far as the bytes made sense.
  bool whole = false;
};

Conversion to_utf8(std::string_view bytes, const char* encoding) {
  Conversion result;
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) return result;

  char* input = const_cast<char*>(bytes.data());  // iconv only reads it.
  size_t input_left = bytes.size();
  std::array<char, 4096> block{};
  for (bool more = true; more && input_left > 0;) {
    char* output = block.data();
    size_t room = block.size();
    more = iconv(converter, &input, &input_left, &output, &room) == 0 || errno == E2BIG;
    result.text.append(block.data(), output);
  }
  iconv_close(converter);
  // glibc lets code points past U+10FFFF through, which Protobuf would refuse later.
  const size_t valid = utf8_prefix(result.text).size();
  result.whole = input_left == 0 && valid == result.text.size();
  result.text.resize(valid);
  return result;
}

// The encoding that a byte-order mark or the zero bytes of UTF-16 give away, or else null.
const char* marked_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) return "UTF-8";
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

// Any bytes pass for Windows-1252, so rule out what Western text never holds: the UTF-8 of an
// accented letter, and whole words outside ASCII, which mean another code page.
bool looks_western(std::string_view bytes) {
  int run = 0;
  unsigned char previous = 0;
  for (const unsigned char byte : bytes) {
    run = byte >= 0x80 && byte != 0xA0 ? run + 1 : 0;
    if (run == 5 || (previous == 0xC3 && (byte & 0xC0U) == 0x80)) return false;
    previous = byte;
  }
  return true;
}

Conversion convert_any(std::string_view bytes) {
  if (const char* encoding = marked_encoding(bytes)) return to_utf8(bytes, encoding);
  Conversion utf8 = to_utf8(bytes, "UTF-8");
  return utf8.whole || !looks_western(bytes) ? utf8 : to_utf8(bytes, "WINDOWS-1252");
}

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

bool is_control(unsigned char c) { return c < '\t' || (c > '\r' && c < ' '); }

}  // namespace

std::optional<std::string> decode_text(std::string_view bytes, Problems& problems) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    problems.add(0, "this is a workbook, not text; open it in your spreadsheet and save as CSV");
    return std::nullopt;
  }

  const Conversion conversion = convert_any(bytes);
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
