#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>

#include "core/expected.hpp"
#include "up/remote_access.hpp"

namespace panelfleet::up {

// A Mosquitto that dies with this process, however that ends. Use it from the main
// thread: the kernel ends the child when the thread that started it ends.
class PrivateBroker {
 public:
  // Its config and log go in `folder`.
  explicit PrivateBroker(std::filesystem::path folder) : folder_(std::move(folder)) {}
  ~PrivateBroker() { stop(); }
  PrivateBroker(const PrivateBroker&) = delete;
  PrivateBroker& operator=(const PrivateBroker&) = delete;

  // Returns once it listens on loopback, with no login. A port of 0 means any free one.
  Expected<> start(uint16_t port);
  // Also listens on every address, with TLS and logins, or with nothing stops doing so. Only a new
  // port restarts it. If this fails, it is left as if it had been given nothing, or not running.
  Expected<> set_remote_access(std::optional<RemoteAccess> access);

  bool running();
  uint16_t port() const { return port_; }
  const std::optional<RemoteAccess>& remote_access() const { return remote_; }

 private:
  Expected<> write_files() const;
  Expected<> wait_until_listening();
  void stop();

  std::filesystem::path folder_;
  std::optional<RemoteAccess> remote_;
  uint16_t port_ = 0;
  pid_t child_ = 0;
};

}  // namespace panelfleet::up
