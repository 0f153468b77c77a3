#pragma once

#include <vector>

#include "config/inventory.hpp"

namespace panelfleet::config {

// For each of a file's `rows`, the present panel that it stands for, or null: the one with its id,
// or else at its address, or else of its name. What fits several matches none. `by_monitor_id` is
// whether the file has monitor ids.
std::vector<const v1::Panel*> match_panels(const Inventory& rows, const Inventory& present,
                                           bool by_monitor_id);

// The same for the rows without an id of the file that a site runs on. There only a panel of the
// same name counts, and its address and place say which of several.
std::vector<const v1::Panel*> match_namesakes(const Inventory& rows, const Inventory& present);

}  // namespace panelfleet::config
