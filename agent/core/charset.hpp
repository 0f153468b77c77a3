#pragma once

#include <string>
#include <string_view>

namespace panelfleet {

struct Utf8Conversion {
  std::string text;  // As far as the bytes made sense.
  bool whole = false;
};

// Tells UTF-8, UTF-16, UTF-32 and Windows-1252 apart. A byte-order mark stays in the text.
Utf8Conversion convert_to_utf8(std::string_view bytes);

}  // namespace panelfleet
