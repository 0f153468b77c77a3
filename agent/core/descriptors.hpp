#pragma once

#include <cstddef>

#include "core/expected.hpp"

namespace panelfleet {

// Raises the limit on open files as far as it goes. Fails if that leaves no room for `connections`
// beside the program's own few files.
Expected<> raise_open_file_limit(size_t connections);

}  // namespace panelfleet
