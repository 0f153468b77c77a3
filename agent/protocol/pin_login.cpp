#include "protocol/pin_login.hpp"

#include <algorithm>

namespace panelfleet::protocol {
namespace {

Bytes ascii(std::string_view text) { return {text.begin(), text.end()}; }

}  // namespace

Decoded PinClient::decode(ByteView bytes) {
  Decoded out;
  if (state_ == State::plain) {
    out.data = to_bytes(bytes);
  } else if (state_ == State::listening) {
    await_greeting(bytes, out);
  } else if (state_ <= State::secured) {
    decrypt(bytes, out);
  }
  if (tls_) out.answer = tls_->take_output();
  return out;
}

Bytes PinClient::encode(ByteView data) {
  if (!tls_) return to_bytes(data);
  tls_->write(data);
  return tls_->take_output();
}

void PinClient::await_greeting(ByteView bytes, Decoded& out) {
  heard_.append(bytes.begin(), bytes.end());
  if (heard_.starts_with(login_.greeting)) {
    state_ = pin_.empty() ? State::no_pin : State::handshake;
    if (!pin_.empty()) tls_.emplace(Tls::Role::client);
  } else if (login_.greeting.starts_with(heard_)) {
    return;
  } else {
    state_ = State::plain;
    out.data = ascii(heard_);
  }
  heard_.clear();
}

void PinClient::decrypt(ByteView bytes, Decoded& out) {
  std::optional<Bytes> plain = tls_->read(bytes);
  if (!plain) {
    state_ = State::broken;
  } else if (state_ == State::secured) {
    out.data = std::move(*plain);
  } else if (state_ == State::awaiting_verdict) {
    await_verdict(*plain, out);
  } else if (tls_->established()) {
    tls_->write(ascii(pin_));
    state_ = State::awaiting_verdict;
    await_verdict(*plain, out);
  }
}

void PinClient::await_verdict(ByteView plain, Decoded& out) {
  heard_.append(plain.begin(), plain.end());
  const auto may_become = [&](std::string_view verdict) {
    return heard_.size() < verdict.size() && verdict.starts_with(heard_);
  };
  if (heard_.starts_with(login_.accepted)) {
    state_ = State::secured;
    out.data = ascii(heard_.substr(login_.accepted.size()));
  } else if (heard_.starts_with(login_.blocked)) {
    state_ = State::blocked;
  } else if (!may_become(login_.accepted) && !may_become(login_.wrong) &&
             !may_become(login_.blocked)) {
    // An unknown verdict too, since another try might block the panel.
    state_ = State::wrong_pin;
  }
}

Decoded PinServer::decode(ByteView bytes) {
  Decoded out;
  if (state_ > State::secured) return out;
  std::optional<Bytes> plain = tls_.read(bytes);
  if (!plain) {
    state_ = State::broken;
  } else if (state_ == State::secured) {
    out.data = std::move(*plain);
  } else if (!plain->empty()) {
    // Nothing ends a PIN but the end of its record.
    const bool right = !blocked_ && *plain == ascii(pin_);
    const std::string_view refusal = blocked_ ? login_.blocked : login_.wrong;
    tls_.write(ascii(right ? login_.accepted : refusal));
    state_ = right ? State::secured : State::wrong_pin;
  }
  out.answer = tls_.take_output();
  return out;
}

Bytes PinServer::encode(ByteView data) {
  if (state_ == State::secured) tls_.write(data);
  return tls_.take_output();
}

}  // namespace panelfleet::protocol
