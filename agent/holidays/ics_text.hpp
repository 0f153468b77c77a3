#pragma once

#include <string>
#include <string_view>

#include "core/expected.hpp"

namespace panelfleet::holidays {

// The bytes of a calendar file as libical needs them: UTF-8, unfolded, whole and within the limits.
Expected<std::string> ics_text(std::string_view bytes);

}  // namespace panelfleet::holidays
