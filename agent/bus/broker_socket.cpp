#include "bus/broker_socket.hpp"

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

}  // namespace

void BrokerSocket::find(uint16_t port) {
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc/self/fd", error), end; entry != end;
       entry.increment(error)) {
    const int descriptor = std::stoi(entry->path().filename().string());
    const std::scoped_lock lock(mutex_);
    if (has_peer_port(descriptor, port)) descriptors_.push_back(descriptor);
  }
  turn_on(TCP_NODELAY);
}

void BrokerSocket::forget() {
  const std::scoped_lock lock(mutex_);
  descriptors_.clear();
}

void BrokerSocket::acknowledge_now() { turn_on(TCP_QUICKACK); }

void BrokerSocket::turn_on(int option) {
  const int on = 1;
  const std::scoped_lock lock(mutex_);
  for (const int socket : descriptors_) setsockopt(socket, IPPROTO_TCP, option, &on, sizeof on);
}

}  // namespace panelfleet::bus
