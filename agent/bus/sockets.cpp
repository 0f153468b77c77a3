#include "bus/sockets.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <filesystem>
#include <string>

namespace panelfleet::bus {
namespace {

bool has_peer_port(int descriptor, uint16_t port) {
  sockaddr_in6 peer{};  // An IPv4 address has its family and port in the same places.
  socklen_t size = sizeof peer;
  return getpeername(descriptor, reinterpret_cast<sockaddr*>(&peer), &size) == 0 &&
         (peer.sin6_family == AF_INET || peer.sin6_family == AF_INET6) &&
         ntohs(peer.sin6_port) == port;
}

void turn_on(std::span<const int> sockets, int option) {
  const int on = 1;
  for (const int socket : sockets) setsockopt(socket, IPPROTO_TCP, option, &on, sizeof on);
}

}  // namespace

std::vector<int> sockets_to(uint16_t port) {
  std::vector<int> sockets;
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc/self/fd", error), end; entry != end;
       entry.increment(error)) {
    const int descriptor = std::stoi(entry->path().filename().string());
    if (has_peer_port(descriptor, port)) sockets.push_back(descriptor);
  }
  return sockets;
}

void send_without_delay(std::span<const int> sockets) { turn_on(sockets, TCP_NODELAY); }

void acknowledge_now(std::span<const int> sockets) { turn_on(sockets, TCP_QUICKACK); }

}  // namespace panelfleet::bus
