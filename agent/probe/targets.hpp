#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "core/address.hpp"
#include "profiles/profile.hpp"

namespace panelfleet::probe {

using Profiles = std::vector<const profiles::Profile*>;

// A line that may exist, and the profiles that might answer on it.
struct SearchTarget {
  Address address;
  Profiles candidates;
};

// Reads an inventory's address, or a subnet such as `192.0.2.0/24` or `192.0.2.0/24:5000`. Without
// a port, each host is a target on each port that a profile has.
Expected<std::vector<SearchTarget>> parse_search_targets(std::string_view text,
                                                         const Profiles& profiles);

// Reads a list such as `1-4,9`, and sorts it.
Expected<std::vector<uint8_t>> parse_monitor_ids(std::string_view text);

}  // namespace panelfleet::probe
