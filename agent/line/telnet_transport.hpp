#pragma once

#include <memory>

#include "core/clock.hpp"
#include "line/transport.hpp"
#include "protocol/telnet.hpp"

namespace panelfleet::line {

// Speaks telnet over another transport whenever the far end does.
class TelnetTransport final : public Transport, private Transport::Listener {
 public:
  // With `likely`, the first connection gives the far end a moment to begin with telnet before it
  // counts as open. Later ones do if the far end spoke telnet last time.
  TelnetTransport(Clock& clock, std::unique_ptr<Transport> stream, bool likely)
      : stream_(std::move(stream)), opening_(clock), likely_(likely) {}

  void open(Transport::Listener& listener) override;
  void write(protocol::ByteView bytes) override { stream_->write(telnet_.encode(bytes)); }
  void close() override;
  std::string peer() const override { return stream_->peer(); }

 private:
  void open_after(Duration delay);
  void on_open() override;
  void on_bytes(protocol::ByteView bytes) override;
  void on_closed(std::string reason) override;

  std::unique_ptr<Transport> stream_;
  Transport::Listener* listener_ = nullptr;
  protocol::Telnet telnet_;
  Timer opening_;
  bool likely_;
};

}  // namespace panelfleet::line
