#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace panelfleet {

struct Utf8Conversion {
  std::string text;  // As far as the bytes made sense.
  bool whole = false;
  // What the bytes were taken for, as iconv names it.
  const char* encoding = "UTF-8";
};

// Tells UTF-8, UTF-16, UTF-32 and Windows-1252 apart. A byte-order mark stays in the text.
Utf8Conversion convert_to_utf8(std::string_view bytes);

// Gives nothing if the encoding lacks one of the characters.
std::optional<std::string> convert_from_utf8(std::string_view text, const char* encoding);

}  // namespace panelfleet
