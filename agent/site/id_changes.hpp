#pragma once

#include <map>
#include <string>

#include "config/inventory.hpp"

namespace panelfleet::site {

// The former id of a panel, by its present one.
using IdChanges = std::map<std::string, std::string>;

// Where an id has left the inventory, and one that is new to it has the same address and monitor
// id.
IdChanges find_id_changes(const config::Inventory& before, const config::Inventory& after);

// Adds `latest` to the changes that nobody has answered yet. A change of a change goes back to the
// first id, and one lapses once its old id is in `rows` again or its new one is not.
IdChanges still_open(IdChanges open, const IdChanges& latest, const config::Inventory& rows);

}  // namespace panelfleet::site
