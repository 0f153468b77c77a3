#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/backoff.hpp"
#include "core/clock.hpp"
#include "line/station.hpp"
#include "line/transport.hpp"
#include "protocol/parser.hpp"

namespace panelfleet::line {

struct Traffic {
  uint64_t exchanges = 0;
  uint64_t timeouts = 0;
};

// One serial port or TCP connection, shared by the stations on it. It runs one exchange at a time,
// commands ahead of polls and otherwise in turn, and opens the transport whenever there is work.
//
// Many replies do not say what they reply to, so two rules keep a stale one from being believed:
// - After a timeout or a reconnect a station is out of sync, and a ping goes ahead of its next
//   request. A panel answers in order, so whatever came before the ping's report is stale.
// - A request that the previous reply would also answer waits until a double would have come.
//
// Some far ends close the connection after each reply, so no ping can go ahead on the same one.
// Once that has been seen, each request gets a new connection and stations stay in sync from one to
// the next. What is left over from the last is let pass first, and the reply is the last frame that
// fits before the close.
class Line final : private Transport::Listener {
 public:
  struct Options {
    Address address;
    const protocol::Framing& framing;
    Duration reply_timeout;
  };

  // `traffic` is counted into, and may be shared by many lines.
  Line(Clock& clock, std::unique_ptr<Transport> transport, Options options, Traffic& traffic);
  Line(const Line&) = delete;

  const Address& address() const { return options_.address; }
  const protocol::Framing& framing() const { return options_.framing; }
  std::string peer() const { return transport_->peer(); }
  // Changes whenever the connection ends, after which another panel may be at the address.
  uint64_t connection() const { return closes_; }
  size_t stations() const { return stations_.size(); }

  // About how long one of a station's exchanges takes while every station has work.
  Duration round_time() const;

 private:
  friend class Exchange;
  friend class Station;

  static constexpr Duration min_reopen_delay = 100ms;

  enum class State { closed, opening, open };

  // A request that has been sent.
  struct SentRequest {
    Station* station;
    // Null for a ping that goes ahead of an exchange, or if the exchange was given up.
    Exchange* exchange;
    protocol::Frame request;
    Priority priority;
    bool unacknowledged;
    bool is_ping;
    Instant sent_at;
    std::optional<protocol::Frame> reply;
  };

  void attach(Station& station);
  void detach(Station& station);
  void enqueue(Exchange& exchange);
  void cancel(Exchange& exchange);

  void advance();
  void advance_at(Instant time);
  Instant ready_at(const Exchange& exchange) const;
  Exchange& next_exchange(Instant now) const;
  Instant clear_to_send(const Station& station, const protocol::Frame& request) const;
  uint8_t variant_for(const SentRequest& sent) const;
  void send(Exchange& exchange, const protocol::Frame& request);
  bool needs_new_connection(const protocol::Frame& request) const;
  void receive(std::span<const protocol::Frame> frames);
  bool take_frames(std::span<const protocol::Frame> frames);
  void route_to_station(const protocol::Frame& frame);
  protocol::ReplyMatch match_in_flight(const protocol::Frame& frame) const;
  protocol::ScanContext scan_context() const;
  void salvage_frames();
  void end_request();
  void repeat_ping(SentRequest sent);
  bool is_own_connection() const;
  void note_timeout(const SentRequest& sent);
  void finish(Exchange& exchange, Reply reply);
  template <class Predicate>
  void finish_waiting(Reply::Outcome outcome, Predicate which);

  void open();
  void close();
  void close_in_sync();
  bool closes_after_reply() const { return closed_after_reply_at_.has_value(); }
  void on_open() override;
  void on_bytes(protocol::ByteView bytes) override;
  void on_closed(std::string reason) override;

  Clock& clock_;
  std::unique_ptr<Transport> transport_;
  Options options_;
  Traffic& traffic_;
  protocol::Parser parser_;
  Timer timer_;
  Timer partial_frame_timer_;

  std::vector<Station*> stations_;
  std::vector<Exchange*> waiting_;  // Oldest first.
  uint64_t last_sequence_ = 0;
  std::optional<SentRequest> in_flight_;

  State state_ = State::closed;
  uint64_t closes_ = 0;
  Backoff backoff_{min_reopen_delay, 10s};
  Instant opened_at_ = Instant::min();
  Instant closed_at_ = Instant::min();
  Duration reopen_delay_{};  // Before it is opened again.
  int timeouts_in_a_row_ = 0;
  uint64_t replies_ = 0;  // On this connection.
  // When the far end last closed after one reply, unless it has given two on a connection since.
  std::optional<Instant> closed_after_reply_at_;

  Instant last_packet_at_ = Instant::min();
  protocol::Frame last_request_;
  std::optional<protocol::Frame> last_reply_;
  // Until then, silent stations are not polled.
  Instant skip_silent_until_ = Instant::min();
};

}  // namespace panelfleet::line
