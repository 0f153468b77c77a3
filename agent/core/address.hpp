#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/expected.hpp"

namespace panelfleet {

struct Endpoint {
  std::string host;
  uint16_t port = 0;

  bool operator==(const Endpoint&) const = default;
};

// Reads `HOST`, `HOST:PORT` or `[IPV6]:PORT`. With a `default_port` of 0 the port is required.
Expected<Endpoint> parse_endpoint(std::string_view text, uint16_t default_port);
std::string to_string(const Endpoint& endpoint);

// Where a line is.
struct Address {
  enum class Kind { lan, serial, gateway };

  Kind kind = Kind::lan;
  Endpoint endpoint;  // Unless it is serial.
  std::string path;   // If it is serial.

  bool operator==(const Address&) const = default;
};

// Reads `HOST[:PORT]`, an absolute path or `gateway://HOST:PORT`.
Expected<Address> parse_address(std::string_view text, uint16_t default_port);
std::string to_string(const Address& address);

using Mac = std::array<uint8_t, 6>;

// Reads a MAC whose digits are grouped by colons, hyphens, dots, spaces or nothing.
Expected<Mac> parse_mac(std::string_view text);
std::string to_string(const Mac& mac);

}  // namespace panelfleet
