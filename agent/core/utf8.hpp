#pragma once

#include <string_view>

namespace panelfleet {

// The longest start of `bytes` that is valid UTF-8.
std::string_view utf8_prefix(std::string_view bytes);

inline bool is_utf8(std::string_view bytes) { return utf8_prefix(bytes).size() == bytes.size(); }

}  // namespace panelfleet
