#include "protocol/frame.hpp"

#include <fmt/format.h>

namespace panelfleet::protocol {

std::string to_hex(ByteView bytes) { return fmt::format("{:02X}", fmt::join(bytes, " ")); }

}  // namespace panelfleet::protocol
