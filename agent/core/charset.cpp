#include "core/charset.hpp"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>

#include "core/utf8.hpp"

namespace panelfleet {
namespace {

using namespace std::string_view_literals;

// Returns whether all of `bytes` went into `converted`.
bool transcode(std::string_view bytes, const char* from, const char* to, std::string& converted) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<intptr_t>(converter) == -1) return false;

  char* input = const_cast<char*>(bytes.data());  // iconv only reads it.
  size_t input_left = bytes.size();
  std::array<char, 4096> block{};
  for (bool more = true; more && input_left > 0;) {
    char* output = block.data();
    size_t room = block.size();
    more = iconv(converter, &input, &input_left, &output, &room) == 0 || errno == E2BIG;
    converted.append(block.data(), output);
  }
  iconv_close(converter);
  return input_left == 0;
}

Utf8Conversion to_utf8(std::string_view bytes, const char* encoding) {
  Utf8Conversion result{.encoding = encoding};
  const bool all = transcode(bytes, encoding, "UTF-8", result.text);
  // glibc lets code points past U+10FFFF through, which Protobuf would refuse later.
  const size_t valid = utf8_prefix(result.text).size();
  result.whole = all && valid == result.text.size();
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

}  // namespace

Utf8Conversion convert_to_utf8(std::string_view bytes) {
  if (const char* encoding = marked_encoding(bytes)) return to_utf8(bytes, encoding);
  Utf8Conversion utf8 = to_utf8(bytes, "UTF-8");
  return utf8.whole || !looks_western(bytes) ? utf8 : to_utf8(bytes, "WINDOWS-1252");
}

std::optional<std::string> convert_from_utf8(std::string_view text, const char* encoding) {
  std::string bytes;
  return transcode(text, "UTF-8", encoding, bytes) ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace panelfleet
