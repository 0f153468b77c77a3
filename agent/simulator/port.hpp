#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "core/address.hpp"
#include "core/expected.hpp"
#include "protocol/frame.hpp"

namespace panelfleet {
class Loop;
}

namespace panelfleet::simulator {

// The panels' end of a line.
class Port {
 public:
  struct Events {
    std::function<void()> on_connect;
    std::function<void(protocol::ByteView)> on_bytes;
    // If it is set, a connection that a newer one has replaced stays open. Nothing is written to
    // it.
    std::function<void(protocol::ByteView)> on_deaf_bytes;
  };

  virtual ~Port() = default;

  // Where it is. That stays the same for its whole life.
  virtual Address address() const = 0;

  // What nobody takes at once is lost.
  virtual void write(protocol::ByteView bytes) = 0;
  virtual void hang_up() = 0;
  virtual void set_reachable(bool reachable) = 0;
  // Puts other panels behind it.
  virtual void set_events(Events events) = 0;
};

// A port of 0 is any free one.
Expected<std::unique_ptr<Port>> open_tcp_port(Loop& loop, const Endpoint& where,
                                              Port::Events events);

// A pseudo-terminal behind a symbolic link, as a USB adapter is behind /dev/serial/by-id.
Expected<std::unique_ptr<Port>> open_terminal(Loop& loop, std::filesystem::path link,
                                              Port::Events events);

// Hears Wake-on-LAN packets on a free loopback port.
class WakeListener {
 public:
  virtual ~WakeListener() = default;
  virtual Endpoint endpoint() const = 0;
};

Expected<std::unique_ptr<WakeListener>> listen_for_wake(Loop& loop,
                                                        std::function<void(const Mac&)> on_wake);

}  // namespace panelfleet::simulator
