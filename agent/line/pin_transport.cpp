#include "line/pin_transport.hpp"

namespace panelfleet::line {
namespace {

// A panel that takes longer costs one connection, and then gets the longer wait.
constexpr Duration first_greeting_wait = 300ms;
constexpr Duration known_greeting_wait = 900ms;

}  // namespace

void PinTransport::open(Transport::Listener& listener) {
  listener_ = &listener;
  if (!pin_->refusal.empty()) {
    timer_.after(0s, [this] { fail(pin_->refusal); });
    return;
  }
  client_.emplace(login_, pin_->digits);
  stream_->open(*this);
}

void PinTransport::close() {
  reported_open_ = false;
  timer_.cancel();
  stream_->close();
}

void PinTransport::report_open() {
  timer_.cancel();
  if (!std::exchange(reported_open_, true)) listener_->on_open();
}

void PinTransport::fail(std::string reason) {
  close();
  listener_->on_closed(std::move(reason));
}

void PinTransport::on_open() {
  if (greets_ == false) {
    report_open();
    return;
  }
  timer_.after(greets_ ? known_greeting_wait : first_greeting_wait, [this] {
    greets_ = false;
    report_open();
  });
}

void PinTransport::on_bytes(protocol::ByteView bytes) {
  using enum protocol::PinClient::State;
  const auto [data, answer] = client_->decode(bytes);
  const auto state = client_->state();
  if (state == listening) return;
  greets_ = state != plain;
  timer_.cancel();

  if (state == wrong_pin) {
    pin_->refusal =
        "the panel refused its PIN, which is not sent again; correct it in pins_file and restart "
        "the agent";
  } else if (state == blocked) {
    pin_->refusal =
        "the panel is blocked after wrong PINs; unblock it in its menu, check pins_file and "
        "restart the agent";
  }
  if (!pin_->refusal.empty()) {
    fail(pin_->refusal);
  } else if (state == no_pin) {
    pin_->missed = true;
    fail(
        "the panel asks for a PIN; put it in the config's pins_file, or switch off Secured "
        "Protocol in its menu");
  } else if (state == broken) {
    fail(reported_open_ ? "its TLS connection ended" : "TLS with the panel failed");
  } else if (state == handshake && reported_open_) {
    fail("the panel asked for TLS after a plain request had gone out");
  } else {
    if (!answer.empty()) stream_->write(answer);
    if (state == plain || state == secured) report_open();
    if (reported_open_ && !data.empty()) listener_->on_bytes(data);
  }
}

}  // namespace panelfleet::line
