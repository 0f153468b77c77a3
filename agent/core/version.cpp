#include "core/version.hpp"

namespace panelfleet {

std::string_view version() { return PANELFLEET_VERSION; }

}  // namespace panelfleet
