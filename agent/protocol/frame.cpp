#include "protocol/frame.hpp"

#include <fmt/format.h>

#include <functional>
#include <numeric>

namespace panelfleet::protocol {

uint8_t xor_of(ByteView bytes) {
  return static_cast<uint8_t>(std::accumulate(bytes.begin(), bytes.end(), 0, std::bit_xor<>()));
}

std::string to_hex(ByteView bytes) { return fmt::format("{:02X}", fmt::join(bytes, " ")); }

}  // namespace panelfleet::protocol
