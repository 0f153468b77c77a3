#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "config/problems.hpp"

namespace panelfleet::config {

// With `\n` for every line end, plain spaces for no-break ones, and no invisible marks.
std::string plain_text(std::string_view text);

// Reads UTF-8, UTF-16, UTF-32 or Windows-1252, and gives `plain_text` in UTF-8. Gives nothing, and
// says why, if it is not text.
std::optional<std::string> decode_text(std::string_view bytes, Problems& problems);

}  // namespace panelfleet::config
