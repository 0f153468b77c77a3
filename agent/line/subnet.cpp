#include "line/subnet.hpp"

#include <algorithm>

namespace panelfleet::line {

uint32_t broadcast_address(uint32_t panel, std::span<const Subnet> subnets) {
  uint32_t longest = 0;
  for (const auto& [address, mask] : subnets) {
    if ((address & mask) == (panel & mask)) longest = std::max(longest, mask);
  }
  // A /31 joins two hosts, and has no broadcast address.
  return longest == 0 || ~longest == 1 ? panel : panel | ~longest;
}

}  // namespace panelfleet::line
