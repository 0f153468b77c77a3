#include "http/own_addresses.hpp"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <unistd.h>

#include <array>

#include "core/text.hpp"

namespace panelfleet::http {
namespace {

std::vector<std::string> own_ipv4_addresses() {
  std::vector<std::string> addresses{"127.0.0.1"};
  ifaddrs* first = nullptr;
  if (getifaddrs(&first) != 0) return addresses;
  for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
    if (entry->ifa_addr == nullptr || entry->ifa_addr->sa_family != AF_INET ||
        (entry->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) != IFF_RUNNING) {
      continue;
    }
    std::array<char, INET_ADDRSTRLEN> text{};
    const auto* address = reinterpret_cast<const sockaddr_in*>(entry->ifa_addr);
    addresses.emplace_back(inet_ntop(AF_INET, &address->sin_addr, text.data(), text.size()));
  }
  freeifaddrs(first);
  return addresses;
}

}  // namespace

std::string own_host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return fold(name.data());
}

std::vector<std::string> own_urls(const Endpoint& listen) {
  const bool wildcard = listen.host == "0.0.0.0" || listen.host == "::";
  std::vector<std::string> urls;
  for (const std::string& host : wildcard ? own_ipv4_addresses() : std::vector{listen.host}) {
    urls.push_back("http://" + to_string(Endpoint{.host = host, .port = listen.port}) + "/");
  }
  return urls;
}

}  // namespace panelfleet::http
