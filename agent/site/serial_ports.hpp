#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/address.hpp"

// Both look at the file system, so they may block.
namespace panelfleet::site {

// The serial ports of this machine, each by its most lasting name.
std::vector<std::string> list_serial_ports();

// Whether a command may name this address. The agent writes to what it opens, so a path must lead
// to a serial port, or to a pseudo-terminal of the agent's own user.
Expected<> check_serial_path(const Address& address);

}  // namespace panelfleet::site
