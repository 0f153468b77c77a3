#pragma once

#include <cstdint>
#include <span>

namespace panelfleet::line {

// An IPv4 address of this machine with its mask, both in host byte order.
struct Subnet {
  uint32_t address;
  uint32_t mask;
};

// The broadcast address of the narrowest subnet that holds `panel`. Behind a router the panel's
// subnet is unknown, and its own address is the best that can be done.
uint32_t broadcast_address(uint32_t panel, std::span<const Subnet> subnets);

}  // namespace panelfleet::line
