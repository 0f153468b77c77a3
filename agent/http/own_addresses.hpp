#pragma once

#include <string>
#include <vector>

#include "core/address.hpp"

// How this machine is reached.
namespace panelfleet::http {

// In lower case.
std::string own_host_name();

// The URLs of a server that listens on `listen`: one, or for a wildcard one for each IPv4 address
// of this machine, with loopback first.
std::vector<std::string> own_urls(const Endpoint& listen);

}  // namespace panelfleet::http
