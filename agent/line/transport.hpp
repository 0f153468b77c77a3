#pragma once

#include <memory>
#include <string>

#include "core/address.hpp"
#include "protocol/frame.hpp"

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

// A TCP connection, in telnet if the far end speaks that, or a serial port at 8N1.
std::unique_ptr<Transport> make_transport(Loop& loop, const Address& address, unsigned baud);

}  // namespace panelfleet::line
