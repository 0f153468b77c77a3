#include "core/address.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "core/integer.hpp"
#include "core/text.hpp"

namespace panelfleet {
namespace {

constexpr std::string_view gateway_scheme = "gateway://";

bool is_host(const std::string& host) {
  in6_addr parsed{};
  if (host.contains(':')) return inet_pton(AF_INET6, host.c_str(), &parsed) == 1;
  // The resolver would read 192.0.2 as 192.0.0.2, and 192.0.2.010 as octal.
  if (host.find_first_not_of("0123456789.") == std::string::npos) {
    return inet_pton(AF_INET, host.c_str(), &parsed) == 1;
  }
  return host.size() <= 253 &&
         host.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_") == std::string::npos;
}

}  // namespace

Expected<Endpoint> parse_endpoint(std::string_view text, uint16_t default_port) {
  Endpoint endpoint{.host = fold(text), .port = default_port};
  std::string& host = endpoint.host;

  const size_t colon = host.rfind(':');
  if (colon != std::string::npos && (colon == host.find(':') || host[colon - 1] == ']')) {
    const std::string port = host.substr(colon + 1);
    endpoint.port = parse_integer<uint16_t>(trim(port)).value_or(0);
    if (endpoint.port == 0) {
      return fail("{} is not a port; use a number from 1 to 65535", quote(port));
    }
    host = fold(host.substr(0, colon));
  }
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);

  if (!is_host(host)) return fail("{} is not a host name or an IP address", quote(host));
  if (endpoint.port == 0) return fail("{} has no port; write HOST:PORT", quote(text));
  return endpoint;
}

std::string to_string(const Endpoint& endpoint) {
  if (endpoint.host.contains(':')) return fmt::format("[{}]:{}", endpoint.host, endpoint.port);
  return fmt::format("{}:{}", endpoint.host, endpoint.port);
}

Expected<Address> parse_address(std::string_view text, uint16_t default_port) {
  text = trim(text);
  if (text.starts_with('/')) {
    return Address{.kind = Address::Kind::serial, .path = std::string(text)};
  }
  const bool gateway = fold(text).starts_with(gateway_scheme);
  if (gateway) text.remove_prefix(gateway_scheme.size());
  if (text.contains('/')) {
    return fail("{} is not an address; write HOST[:PORT], /dev/PORT or gateway://HOST:PORT",
                quote(text));
  }
  auto endpoint = parse_endpoint(text, gateway ? 0 : default_port);
  if (!endpoint) return std::unexpected(endpoint.error());
  return Address{.kind = gateway ? Address::Kind::gateway : Address::Kind::lan,
                 .endpoint = std::move(*endpoint)};
}

std::string to_string(const Address& address) {
  if (address.kind == Address::Kind::serial) return address.path;
  if (address.kind == Address::Kind::lan) return to_string(address.endpoint);
  return std::string(gateway_scheme) + to_string(address.endpoint);
}

Expected<Mac> parse_mac(std::string_view text) {
  std::string spelled = fold(text);
  std::ranges::replace_if(spelled, [](char c) { return c == '-' || c == '.' || c == ' '; }, ':');

  // Some tools drop the leading zero of each of six groups.
  const bool six_groups = std::ranges::count(spelled, ':') == 5;
  std::string digits;
  for (const auto group : std::views::split(spelled, ':')) {
    if (six_groups && group.size() == 1) digits += '0';
    digits.append(group.begin(), group.end());
  }

  Mac mac{};
  bool valid = digits.size() == 2 * mac.size();
  for (size_t i = 0; valid && i < mac.size(); ++i) {
    const auto byte = parse_integer<uint8_t>(digits.substr(2 * i, 2), 16);
    valid = byte.has_value();
    mac.at(i) = byte.value_or(0);
  }
  if (!valid) return fail("{} is not a MAC; write it like 02:00:5e:10:00:01", quote(text));
  return mac;
}

std::string to_string(const Mac& mac) { return fmt::format("{:02x}", fmt::join(mac, ":")); }

}  // namespace panelfleet
