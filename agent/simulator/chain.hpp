#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "core/clock.hpp"
#include "protocol/parser.hpp"
#include "protocol/pin_login.hpp"
#include "simulator/simulated_panel.hpp"

namespace panelfleet::simulator {

// The simulated panels on one line: bytes in, bytes out later. It has no I/O, so it runs on any
// Clock.
class Chain {
 public:
  struct Options {
    profiles::Medium medium = profiles::Medium::serial;
    // How long a reply takes. With none, `on_bytes` may be called from inside `receive`.
    Duration latency = 10ms;
    std::function<void(protocol::ByteView)> on_bytes;
    // The panels' end closes the connection. Never called from inside a call to the chain.
    std::function<void()> on_hang_up = [] {};
    // `reachable` has changed. Likewise.
    std::function<void()> on_reachable = [] {};
  };

  Chain(Clock& clock, Options options);
  Chain(const Chain&) = delete;

  // The profile must outlive the chain, and have the framing of the others on it.
  SimulatedPanel& add(const profiles::Profile& profile, SimulatedPanel::Options options);
  const std::vector<std::unique_ptr<SimulatedPanel>>& panels() const { return panels_; }

  // False while the cable is pulled, or the panel with the LAN port has left the network.
  bool reachable() const { return reachable_; }
  void plug(bool plugged);
  bool plugged() const { return plugged_; }

  // A connection has opened, in place of any other.
  void connect();
  void receive(protocol::ByteView bytes);
  // Whether a connection that is replaced stays open, and hears nothing more.
  bool leaves_connections_deaf() const;
  // From such a connection. Its requests are obeyed, and answered on the newest.
  void receive_from_deaf(protocol::ByteView bytes);

  // From now on its LAN port speaks TLS, and asks for this PIN.
  Expected<> require_pin(std::string pin);

  void hang_up();
  Expected<> push_alert(SimulatedPanel& panel, v1::PanelState::Alert alert);
  // To be called after changing a fault that takes effect without a request.
  void review();

  uint32_t connections() const { return connections_; }
  uint32_t dropped_packets() const { return dropped_packets_; }
  uint32_t wrong_pins() const { return wrong_pins_; }

 private:
  const protocol::Framing& framing() const { return panels_.front()->profile().framing(); }
  void reset_parsers();
  bool any_has(bool (v1::Faults::*fault)() const) const;

  void greet();
  protocol::Bytes decrypt(protocol::ByteView bytes);
  void take_plain(protocol::ByteView bytes);
  void emit(protocol::ByteView bytes);
  void take_requests(uint8_t variant, protocol::ByteView bytes);
  bool too_soon();
  void ask(SimulatedPanel& panel, const protocol::Frame& request);
  void send_reply(const SimulatedPanel& panel, protocol::Bytes bytes);
  void send(protocol::Bytes bytes, Instant due);
  void flush();
  void restart_idle_timer();

  Clock& clock_;
  Options options_;
  std::vector<std::unique_ptr<SimulatedPanel>> panels_;
  // One for each of the framing's variants.
  std::vector<protocol::Parser> parsers_;

  std::multimap<Instant, protocol::Bytes> outbox_;
  // A panel answers in order, however late it is.
  std::map<const SimulatedPanel*, Instant> busy_until_;
  protocol::Bytes last_reply_;
  Timer send_timer_;
  Timer hang_up_timer_;  // While it is pending, no request is read.
  Timer idle_timer_;
  Timer review_timer_;
  Timer greeting_timer_;

  std::string pin_;
  std::optional<protocol::PinServer> login_;
  uint32_t wrong_pins_ = 0;

  bool plugged_ = true;
  bool reachable_ = true;
  Instant last_bytes_at_ = Instant::min();
  std::optional<Instant> last_packet_at_;
  uint32_t connections_ = 0;
  uint32_t dropped_packets_ = 0;
};

}  // namespace panelfleet::simulator
