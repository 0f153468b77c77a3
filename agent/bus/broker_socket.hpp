#pragma once

#include <cstdint>
#include <mutex>
#include <vector>

namespace panelfleet::bus {

// Paho neither turns off Nagle's algorithm nor gives out its socket, which costs each reply 40 ms.
// So its socket is found among the process's descriptors. Another that matches takes no harm.
class BrokerSocket {
 public:
  // Finds the TCP connections to `port`, and has them send without delay.
  void find(uint16_t port);
  void forget();

  // A broker that leaves Nagle's algorithm on holds its next packet until TCP has acknowledged the
  // last, which otherwise takes 40 ms as well.
  void acknowledge_now();

 private:
  void turn_on(int option);

  std::mutex mutex_;
  std::vector<int> descriptors_;
};

}  // namespace panelfleet::bus
