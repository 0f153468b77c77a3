#include "line/telnet_transport.hpp"

namespace panelfleet::line {
namespace {

// A gateway that takes longer is still understood, at the cost of the first request at most.
constexpr Duration negotiation_timeout = 300ms;

}  // namespace

void TelnetTransport::open(Transport::Listener& listener) {
  listener_ = &listener;
  telnet_ = {};
  stream_->open(*this);
}

void TelnetTransport::close() {
  opening_.cancel();
  stream_->close();
}

void TelnetTransport::open_after(Duration delay) {
  opening_.after(delay, [this] {
    likely_ = telnet_.spoken();
    listener_->on_open();
  });
}

void TelnetTransport::on_open() {
  likely_ ? open_after(negotiation_timeout) : listener_->on_open();
}

void TelnetTransport::on_bytes(protocol::ByteView bytes) {
  const auto [data, answer] = telnet_.decode(bytes);
  likely_ = telnet_.spoken();
  if (!answer.empty()) stream_->write(answer);
  if (opening_.pending() && telnet_.settled()) open_after(0s);
  if (!data.empty()) listener_->on_bytes(data);
}

void TelnetTransport::on_closed(std::string reason) {
  opening_.cancel();
  listener_->on_closed(std::move(reason));
}

}  // namespace panelfleet::line
