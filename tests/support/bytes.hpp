#pragma once

#include <string>
#include <string_view>

#include "protocol/frame.hpp"

namespace panelfleet::testing {

// Reads hex bytes, `00*3` for three of them, and ASCII between single quotes.
inline protocol::Bytes bytes_of(std::string_view text) {
  protocol::Bytes bytes;
  for (size_t at = text.find_first_not_of(' '); at < text.size();) {
    const bool ascii = text[at] == '\'';
    const size_t end = std::min(text.find(ascii ? '\'' : ' ', at + 1), text.size());
    const std::string word(text.substr(at, end - at));
    if (ascii) {
      bytes.insert(bytes.end(), word.begin() + 1, word.end());
    } else {
      const size_t count = word.size() > 2 ? std::stoul(word.substr(3)) : 1;
      bytes.insert(bytes.end(), count, static_cast<uint8_t>(std::stoul(word, nullptr, 16)));
    }
    at = text.find_first_not_of(' ', end + 1);
  }
  return bytes;
}

}  // namespace panelfleet::testing
