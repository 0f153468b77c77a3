#pragma once

#include <memory>
#include <string>

#include "core/address.hpp"
#include "protocol/framing.hpp"

namespace panelfleet {
class Loop;
}

namespace panelfleet::line {

// A stream of bytes that can be opened again and again.
class Transport {
 public:
  // Never called from inside a call to the transport, nor after `close`.
  class Listener {
   public:
    virtual ~Listener() = default;

    virtual void on_open() = 0;
    virtual void on_bytes(protocol::ByteView bytes) = 0;
    // Opening failed, or the stream broke.
    virtual void on_closed(std::string reason) = 0;
  };

  virtual ~Transport() = default;

  virtual void open(Listener& listener) = 0;
  virtual void write(protocol::ByteView bytes) = 0;
  virtual void close() = 0;

  // The IP address that was last dialled, if any.
  virtual std::string peer() const = 0;
};

// What opens a LAN port that asks for a PIN. It outlives any one transport.
struct Pin {
  // Empty if none is known.
  std::string digits;
  // Why the panel would not take it. It is then never sent again, since panels block.
  std::string refusal;
  // A panel has asked for it, and none is known.
  bool missed = false;
};

// A TCP connection, in telnet if the far end speaks that and in TLS if it asks for
// `pin`, or a serial port at 8N1. A `baud` of 0 means the framing's.
std::unique_ptr<Transport> make_transport(Loop& loop, const Address& address,
                                          const protocol::Framing& framing, unsigned baud,
                                          std::shared_ptr<Pin> pin = nullptr);

}  // namespace panelfleet::line
