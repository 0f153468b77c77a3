#pragma once

#include <span>
#include <string>
#include <vector>

#include "config/inventory_table.hpp"
#include "panelfleet/v1/panel.pb.h"

// Columns that are not the address, but look like part of it.
namespace panelfleet::config {

// Reads a label such as `Port` as the TCP port, if it cannot be a switch's port or an input.
void adopt_port_column(InventoryTable& table, const ColumnChoices& choices);

// A warning for each such label that says something other than the panels' own fields do.
std::vector<std::string> unread_address_columns(const Header& header,
                                                std::span<const v1::Panel> panels,
                                                const ColumnChoices& choices);

}  // namespace panelfleet::config
