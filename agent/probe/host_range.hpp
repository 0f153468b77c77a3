#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/expected.hpp"

namespace panelfleet::probe {

inline constexpr size_t max_hosts_in_range = 4096;

// One end of a range, of hosts or of monitor ids.
std::optional<unsigned> number_within(std::string_view text, unsigned min, unsigned max);

// Each host of `192.0.2.0/24`, `192.0.2.10-50` or `192.0.2.10-192.0.3.50`, with the `:PORT` that
// may follow. Anything else stands for itself.
Expected<std::vector<std::string>> hosts_in(std::string_view text);

}  // namespace panelfleet::probe
