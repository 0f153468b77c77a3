#pragma once

#include <string>
#include <string_view>

namespace panelfleet::console {

// 256 bits that nobody can guess, in hex.
std::string new_secret();

// SHA-256 in hex. Secrets are compared by it, so that the time taken gives nothing away.
std::string digest_of(std::string_view text);

}  // namespace panelfleet::console
