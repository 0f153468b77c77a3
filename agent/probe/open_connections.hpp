#pragma once

#include <set>
#include <string>
#include <vector>

#include "core/address.hpp"

namespace panelfleet::probe {

// The IP addresses that a host name, or an IP address, stands for. It blocks.
std::vector<std::string> ip_addresses_of(const std::string& host);

// The far ends of the TCP connections that the programs of this machine have just now.
class OpenConnections {
 public:
  OpenConnections();

  // It blocks if the host is a name.
  bool lead_to(const Endpoint& endpoint) const;

 private:
  std::set<std::pair<std::string, uint16_t>> far_ends_;
};

}  // namespace panelfleet::probe
