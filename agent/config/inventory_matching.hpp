#pragma once

#include <vector>

#include "config/inventory.hpp"

namespace panelfleet::config {

// For each of a file's `rows`, the present panel that it stands for, or null: the one with its id,
// or else at its address, or else of its name. What fits several matches none. `by_monitor_id` is
// whether the file has monitor ids.
std::vector<const v1::Panel*> match_panels(const Inventory& rows, const Inventory& present,
                                           bool by_monitor_id);

}  // namespace panelfleet::config
