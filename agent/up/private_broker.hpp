#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>

#include "core/expected.hpp"

namespace panelfleet::up {

// A Mosquitto on loopback that dies with this process, however that ends. Use it from the main
// thread: the kernel ends the child when the thread that started it ends.
class PrivateBroker {
 public:
  // Its config and log go in `folder`.
  explicit PrivateBroker(std::filesystem::path folder) : folder_(std::move(folder)) {}
  ~PrivateBroker() { stop(); }
  PrivateBroker(const PrivateBroker&) = delete;
  PrivateBroker& operator=(const PrivateBroker&) = delete;

  // Returns once it listens. A port of 0 means any free one.
  Expected<> start(uint16_t port);

  bool running();
  uint16_t port() const { return port_; }

 private:
  Expected<> wait_until_listening();
  void stop();

  std::filesystem::path folder_;
  uint16_t port_ = 0;
  pid_t child_ = 0;
};

}  // namespace panelfleet::up
