#include "probe/open_connections.hpp"

#include <arpa/inet.h>
#include <netdb.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>

#include "core/integer.hpp"

namespace panelfleet::probe {
namespace {

// The kernel writes an address as 32-bit words in hex, a colon, and the port in hex.
std::pair<std::string, uint16_t> read_far_end(std::string_view text, int family) {
  constexpr size_t word_digits = 8;
  std::array<uint32_t, 4> words{};
  const size_t colon = std::min(text.find(':'), text.size());
  for (size_t i = 0; i < words.size() && (i + 1) * word_digits <= colon; ++i) {
    words.at(i) =
        parse_integer<uint32_t>(text.substr(i * word_digits, word_digits), 16).value_or(0);
  }
  const auto port = parse_integer<uint16_t>(text.substr(std::min(colon + 1, text.size())), 16);
  std::array<char, INET6_ADDRSTRLEN> host{};
  inet_ntop(family, words.data(), host.data(), host.size());
  return {host.data(), port.value_or(0)};
}

}  // namespace

std::vector<std::string> ip_addresses_of(const std::string& host) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), nullptr, &hints, &found) != 0) return {};
  std::vector<std::string> addresses;
  for (const addrinfo* each = found; each != nullptr; each = each->ai_next) {
    std::array<char, NI_MAXHOST> text{};
    if (getnameinfo(each->ai_addr, each->ai_addrlen, text.data(), text.size(), nullptr, 0,
                    NI_NUMERICHOST) == 0) {
      addresses.emplace_back(text.data());
    }
  }
  freeaddrinfo(found);
  return addresses;
}

OpenConnections::OpenConnections() {
  constexpr std::string_view established = "01";
  for (const auto& [path, family] :
       {std::pair("/proc/net/tcp", AF_INET), {"/proc/net/tcp6", AF_INET6}}) {
    std::ifstream table(path);
    for (std::string row; std::getline(table, row);) {
      std::string skipped;
      std::string far_end;
      std::string state;
      std::istringstream(row) >> skipped >> skipped >> far_end >> state;
      if (state == established) far_ends_.insert(read_far_end(far_end, family));
    }
  }
}

bool OpenConnections::lead_to(const Endpoint& endpoint) const {
  return std::ranges::any_of(ip_addresses_of(endpoint.host), [&](const std::string& address) {
    return far_ends_.contains({address, endpoint.port});
  });
}

}  // namespace panelfleet::probe
