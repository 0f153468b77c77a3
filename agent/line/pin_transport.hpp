#pragma once

#include <memory>

#include "core/clock.hpp"
#include "line/transport.hpp"
#include "protocol/pin_login.hpp"

namespace panelfleet::line {

// Logs in with TLS and a PIN over another transport, whenever the far end asks for that.
class PinTransport final : public Transport, private Transport::Listener {
 public:
  PinTransport(Clock& clock, std::unique_ptr<Transport> stream, const protocol::PinLogin& login,
               std::shared_ptr<Pin> pin)
      : stream_(std::move(stream)), login_(login), pin_(std::move(pin)), timer_(clock) {}

  void open(Transport::Listener& listener) override;
  void write(protocol::ByteView bytes) override { stream_->write(client_->encode(bytes)); }
  void close() override;
  std::string peer() const override { return stream_->peer(); }

 private:
  void report_open();
  void fail(std::string reason);
  void on_open() override;
  void on_bytes(protocol::ByteView bytes) override;
  void on_closed(std::string reason) override { fail(std::move(reason)); }

  std::unique_ptr<Transport> stream_;
  const protocol::PinLogin& login_;
  std::shared_ptr<Pin> pin_;
  Transport::Listener* listener_ = nullptr;
  std::optional<protocol::PinClient> client_;
  Timer timer_;
  // Whether the far end greeted on the last connection, if there has been one.
  std::optional<bool> greets_;
  bool reported_open_ = false;
};

}  // namespace panelfleet::line
