#pragma once

#include <filesystem>

#include "core/expected.hpp"

namespace panelfleet::storage {

// Copies a database, which an agent may be writing, as it was at one moment. The copy appears whole
// or not at all, and gets a new epoch from the first agent that opens it. A destination that exists
// is refused unless `replace` is set, and always if it is the database itself or in use.
Expected<> back_up(const std::filesystem::path& database, const std::filesystem::path& destination,
                   bool replace);

}  // namespace panelfleet::storage
