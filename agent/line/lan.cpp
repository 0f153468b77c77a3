#include "line/lan.hpp"

#include <ifaddrs.h>
#include <net/if.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>
#include <fstream>
#include <map>
#include <sstream>

#include "core/log.hpp"
#include "line/subnet.hpp"
#include "loop/loop.hpp"

namespace panelfleet::line {
namespace {

using boost::asio::ip::address_v4;
using boost::asio::ip::udp;

constexpr uint16_t discard_port = 9;

std::vector<uint8_t> magic_packet(const Mac& mac) {
  std::vector<uint8_t> packet(6, 0xFF);
  for (int copy = 0; copy < 16; ++copy) packet.insert(packet.end(), mac.begin(), mac.end());
  return packet;
}

uint32_t ipv4_of(const sockaddr* address) {
  return ntohl(reinterpret_cast<const sockaddr_in*>(address)->sin_addr.s_addr);
}

std::vector<Subnet> read_subnets() {
  std::vector<Subnet> subnets;
  ifaddrs* first = nullptr;
  if (getifaddrs(&first) != 0) return subnets;
  const std::unique_ptr<ifaddrs, decltype(&freeifaddrs)> owner(first, freeifaddrs);
  for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
    if (entry->ifa_addr == nullptr || entry->ifa_addr->sa_family != AF_INET) continue;
    if ((entry->ifa_flags & IFF_UP) == 0) continue;
    subnets.push_back({.address = ipv4_of(entry->ifa_addr), .mask = ipv4_of(entry->ifa_netmask)});
  }
  return subnets;
}

std::optional<address_v4> parse_ipv4(const std::string& text) {
  boost::system::error_code error;
  const address_v4 address = boost::asio::ip::make_address_v4(text, error);
  return error ? std::nullopt : std::optional(address);
}

std::map<std::string, Mac> read_neighbours() {
  std::map<std::string, Mac> neighbours;
  std::ifstream table("/proc/net/arp");
  for (std::string row; std::getline(table, row);) {
    std::array<std::string, 4> column;  // Address, type, flags, MAC.
    std::istringstream(row) >> column[0] >> column[1] >> column[2] >> column[3];
    if (const auto mac = parse_mac(column[3]); mac && *mac != Mac{}) neighbours[column[0]] = *mac;
  }
  return neighbours;
}

class KernelLan final : public Lan {
 public:
  KernelLan(Loop& loop, std::optional<udp::endpoint> destination)
      : clock_(loop), socket_(loop.io(), udp::v4()), destination_(std::move(destination)) {
    socket_.set_option(udp::socket::broadcast(true));
    socket_.non_blocking(true);
  }

  void wake(const Mac& mac, const std::string& ip, const std::string& wake_address) override {
    const auto destination = destination_for(ip, wake_address);
    if (!destination) return;  // Its name has not been looked up yet; the next round will know.
    const udp::endpoint& to = *destination;
    boost::system::error_code error;
    const std::vector<uint8_t> packet = magic_packet(mac);
    socket_.send_to(boost::asio::buffer(packet), to, 0, error);
    log::trace("Wake-on-LAN for {} to {}:{}", to_string(mac), to.address().to_string(), to.port());
    if (error && error != last_error_) {
      log::warning("cannot send Wake-on-LAN to {}: {}", to.address().to_string(), error.message());
    }
    last_error_ = error;
  }

  std::optional<Mac> neighbour(const std::string& ip) override {
    // A fleet that comes online together shares one reading of the table.
    if (clock_.now() >= neighbours_until_) {
      neighbours_ = read_neighbours();
      neighbours_until_ = clock_.now() + 50ms;
    }
    const auto found = neighbours_.find(ip);
    return found == neighbours_.end() ? std::nullopt : std::optional(found->second);
  }

 private:
  std::optional<udp::endpoint> destination_for(const std::string& ip,
                                               const std::string& wake_address) const {
    if (const auto own = parse_endpoint(wake_address, discard_port)) {
      if (const auto host = parse_ipv4(own->host)) return udp::endpoint(*host, own->port);
    }
    if (destination_) return destination_;
    const auto panel = parse_ipv4(ip);
    if (!panel) return std::nullopt;
    return udp::endpoint(address_v4(broadcast_address(panel->to_uint(), read_subnets())),
                         discard_port);
  }

  Clock& clock_;
  udp::socket socket_;
  std::optional<udp::endpoint> destination_;
  boost::system::error_code last_error_;
  std::map<std::string, Mac> neighbours_;
  Instant neighbours_until_ = Instant::min();
};

}  // namespace

Expected<std::unique_ptr<Lan>> make_lan(Loop& loop, const WakeOnLanOptions& options) {
  try {
    std::optional<udp::endpoint> destination;
    if (const auto& address = options.address) {
      udp::resolver resolver(loop.io());
      destination = *resolver
                         .resolve(udp::v4(), address->host, std::to_string(address->port),
                                  udp::resolver::numeric_service)
                         .begin();
    }
    return std::make_unique<KernelLan>(loop, destination);
  } catch (const boost::system::system_error& error) {
    return fail("cannot set up Wake-on-LAN: {}; wake_on_lan.address must be an IPv4 address",
                error.code().message());
  }
}

}  // namespace panelfleet::line
