#pragma once

#include "protocol/framing.hpp"
#include "protocol/tls.hpp"

// The two sides of a `PinLogin`, each for one connection and without its I/O.
namespace panelfleet::protocol {

// All bytes pass unchanged unless the very first are the greeting.
class PinClient {
 public:
  enum class State {
    // All that has come, if anything, may be the start of the greeting.
    listening,
    plain,
    handshake,
    awaiting_verdict,
    secured,
    // The rest are final.
    no_pin,
    wrong_pin,
    blocked,
    broken,
  };

  // `pin` is empty if none is known.
  PinClient(const PinLogin& login, std::string pin) : login_(login), pin_(std::move(pin)) {}

  // Takes the stream, however it is split.
  Decoded decode(ByteView bytes);
  Bytes encode(ByteView data);

  State state() const { return state_; }

 private:
  void await_greeting(ByteView bytes, Decoded& out);
  void decrypt(ByteView bytes, Decoded& out);
  void await_verdict(ByteView plain, Decoded& out);

  const PinLogin& login_;
  std::string pin_;
  State state_ = State::listening;
  // Of the greeting or the verdict.
  std::string heard_;
  std::optional<Tls> tls_;
};

// The panel's side, from after its greeting.
class PinServer {
 public:
  enum class State { awaiting_pin, secured, wrong_pin, broken };

  // If it is `blocked`, it refuses even the right PIN.
  PinServer(const PinLogin& login, std::string pin, bool blocked)
      : login_(login), pin_(std::move(pin)), blocked_(blocked) {}

  Decoded decode(ByteView bytes);
  // Nothing until the PIN has been accepted.
  Bytes encode(ByteView data);

  State state() const { return state_; }

 private:
  const PinLogin& login_;
  std::string pin_;
  bool blocked_;
  State state_ = State::awaiting_pin;
  Tls tls_{Tls::Role::server};
};

}  // namespace panelfleet::protocol
