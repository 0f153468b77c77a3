#pragma once

#include <cstdint>
#include <span>
#include <vector>

// Paho neither turns off Nagle's algorithm nor gives out its socket, which costs each reply 40 ms.
// So its socket is found among the process's descriptors. Another that matches takes no harm.
namespace panelfleet::bus {

// This process's TCP connections to `port`.
std::vector<int> sockets_to(uint16_t port);

void send_without_delay(std::span<const int> sockets);
void acknowledge_now(std::span<const int> sockets);

}  // namespace panelfleet::bus
