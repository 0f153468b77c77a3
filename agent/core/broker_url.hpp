#pragma once

#include <string>
#include <string_view>

#include "core/address.hpp"

namespace panelfleet {

struct Broker {
  Endpoint endpoint;
  bool tls = false;
};

// Reads `mqtt://HOST[:PORT]` or `mqtts://HOST[:PORT]`.
Expected<Broker> parse_broker_url(std::string_view url);
std::string to_url(const Broker& broker);

}  // namespace panelfleet
