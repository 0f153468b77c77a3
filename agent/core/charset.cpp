#include "core/charset.hpp"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>

#include "core/utf8.hpp"

namespace panelfleet {
namespace {

using namespace std::string_view_literals;

Utf8Conversion to_utf8(std::string_view bytes, const char* encoding) {
  Utf8Conversion result;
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

}  // namespace

Utf8Conversion convert_to_utf8(std::string_view bytes) {
  if (const char* encoding = marked_encoding(bytes)) return to_utf8(bytes, encoding);
  Utf8Conversion utf8 = to_utf8(bytes, "UTF-8");
  return utf8.whole || !looks_western(bytes) ? utf8 : to_utf8(bytes, "WINDOWS-1252");
}

}  // namespace panelfleet
