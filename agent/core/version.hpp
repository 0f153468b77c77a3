#pragma once

#include <string_view>

namespace panelfleet {

std::string_view version();

}  // namespace panelfleet
