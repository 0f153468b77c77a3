#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/expected.hpp"

namespace panelfleet::config {

struct AddressCell {
  // In canonical form.
  std::string address;
  // It stands for an address that is not known yet, as `DHCP` and `10.1.2.x` do.
  bool placeholder = false;
  // What had to be assumed, for a warning. It does not repeat the cell.
  std::string assumption;
};

// Reads an address as people copy it from a panel's menu, a browser or a list. `port` is what a
// column of its own says, and `default_port` the profile's.
Expected<AddressCell> read_address_cell(std::string_view cell, std::optional<uint16_t> port,
                                        uint16_t default_port);

}  // namespace panelfleet::config
