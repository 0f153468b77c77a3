#include "line/line.hpp"

#include <algorithm>
#include <utility>

#include "core/log.hpp"

namespace panelfleet::line {
namespace {

using protocol::Frame;
using protocol::ReplyMatch;

// Within this time a doubled reply, or the true reply behind a stale one, has arrived.
constexpr Duration duplicate_window = 100ms;
// After this pause, bytes that look like the start of a frame may be noise.
constexpr Duration partial_frame_timeout = 200ms;
// The wait for a reply that is not really expected.
constexpr Duration unacknowledged_timeout = 500ms;
// No panel has been known to reply later than this.
constexpr Duration max_reply_lag = 8s;
// A timeout spent on a silent station buys the others this many times as long: 90% of the line.
constexpr int silent_backoff_factor = 9;
// A dead connection looks open. On a shared line, one silent panel is the likelier cause.
constexpr int max_timeouts_in_a_row = 4;
// How often a read finds out whether the far end still closes after each reply.
constexpr Duration reuse_trial_interval = 30s;

bool tracing() { return log::enabled(log::Level::trace); }

}  // namespace

Line::Line(Clock& clock, std::unique_ptr<Transport> transport, Options options, Traffic& traffic)
    : clock_(clock),
      transport_(std::move(transport)),
      options_(std::move(options)),
      traffic_(traffic),
      parser_(options_.framing),
      timer_(clock),
      partial_frame_timer_(clock) {}

Duration Line::round_time() const {
  const Duration reconnect = closes_after_reply() ? min_reopen_delay + duplicate_window : 0ms;
  return std::ssize(stations_) * (options_.framing.packet_gap + reconnect + 50ms);
}

void Line::attach(Station& station) { stations_.push_back(&station); }

void Line::detach(Station& station) {
  std::erase(stations_, &station);
  if (in_flight_ && in_flight_->station == &station) {
    in_flight_.reset();
    advance_at(clock_.now() + unacknowledged_timeout);
  }
}

void Line::enqueue(Exchange& exchange) {
  exchange.sequence_ = ++last_sequence_;
  waiting_.push_back(&exchange);
  // A command does not sit out the timeout of a poll that had little hope.
  if (exchange.priority_ == Priority::command && in_flight_ &&
      in_flight_->priority == Priority::poll && in_flight_->station->silent() &&
      !in_flight_->reply) {
    timer_.at(in_flight_->sent_at + std::min(unacknowledged_timeout, options_.reply_timeout),
              [this] { end_request(); });
  }
  advance();
}

void Line::cancel(Exchange& exchange) {
  std::erase(waiting_, &exchange);
  if (in_flight_ && in_flight_->exchange == &exchange) in_flight_->exchange = nullptr;
}

// Takes the next step, if the line is free. It never resumes a coroutine, since one may be calling.
void Line::advance() {
  if (in_flight_ || state_ == State::opening || waiting_.empty()) return;

  const Instant now = clock_.now();
  Exchange& next = next_exchange(now);
  if (const Instant ready = ready_at(next); now < ready) {
    advance_at(ready);
  } else if (next.expires_ < now) {
    timer_.at(now, [this, now] {
      finish_waiting(Reply::Outcome::expired, [now](const auto& e) { return e.expires_ < now; });
    });
  } else if (state_ == State::open) {
    const bool ping_first = !next.station_.in_sync_ && !next.unacknowledged_;
    send(next, ping_first ? next.station_.options_.ping : next.request_);
  } else {
    // Somebody is waiting for a command, so it does not sit out the backoff.
    const Instant reopen =
        closed_at_ + (next.priority_ == Priority::poll ? reopen_delay_ : min_reopen_delay);
    now < reopen ? advance_at(reopen) : open();
  }
}

void Line::advance_at(Instant time) {
  timer_.at(time, [this] { advance(); });
}

Instant Line::ready_at(const Exchange& exchange) const {
  if (exchange.unacknowledged_) return Instant::min();
  const Station& station = exchange.station_;
  const bool skipped = exchange.priority_ == Priority::poll && station.silent();
  return std::max(station.lagging_until_, skipped ? skip_silent_until_ : Instant::min());
}

// The oldest command that is ready, or else the oldest poll, or else the first to become ready.
Exchange& Line::next_exchange(Instant now) const {
  return **std::ranges::min_element(waiting_, {}, [&](const Exchange* exchange) {
    return std::pair(std::max(now, ready_at(*exchange)), exchange->priority_);
  });
}

Instant Line::clear_to_send(const Station& station, const Frame& request) const {
  const bool is_get = request.kind == Frame::Kind::get;
  const bool last_reply_fits =
      last_reply_ && match_reply(options_.framing, request, *last_reply_) != ReplyMatch::unrelated;
  Instant clear = last_packet_at_ + options_.framing.packet_gap;
  if (last_reply_fits && !(is_get && request == last_request_)) {
    clear = std::max(clear, last_packet_at_ + duplicate_window);
  }
  // With no ping ahead on this connection, what is left over from the last must pass first.
  if (station.in_sync_ && (last_reply_fits || !is_get)) {
    clear = std::max(clear, opened_at_ + duplicate_window);
  }
  return clear;
}

bool Line::needs_new_connection(const Frame& request) const {
  if (!closes_after_reply() || replies_ == 0) return false;
  return request.kind != Frame::Kind::get ||
         clock_.now() < *closed_after_reply_at_ + reuse_trial_interval;
}

uint8_t Line::variant_for(const SentRequest& sent) const {
  const Station& station = *sent.station;
  if (sent.is_ping) return station.variant_.for_ping();
  const uint8_t own = station.variant_.for_request();
  if (sent.request.monitor_id != options_.framing.broadcast_id) return own;
  // Only the first variant is harmless to panels of another.
  const auto agrees = [&](const Station* other) { return other->variant_.for_request() == own; };
  return std::ranges::all_of(stations_, agrees) ? own : 0;
}

void Line::send(Exchange& exchange, const Frame& request) {
  const Instant now = clock_.now();
  if (needs_new_connection(request)) {
    close_in_sync();
    advance_at(now);
    return;
  }
  if (const Instant clear = clear_to_send(exchange.station_, request); now < clear) {
    advance_at(clear);
    return;
  }

  const bool is_own_request = request == exchange.request_;
  const Station& station = exchange.station_;
  in_flight_ = SentRequest{.station = &exchange.station_,
                           .exchange = is_own_request ? &exchange : nullptr,
                           .request = request,
                           .priority = exchange.priority_,
                           .unacknowledged = exchange.unacknowledged_,
                           .is_ping = request == station.options_.ping,
                           .sent_at = now};
  in_flight_->request.variant = variant_for(*in_flight_);
  last_packet_at_ = now;
  ++traffic_.exchanges;
  timer_.at(now + (exchange.unacknowledged_ ? unacknowledged_timeout : options_.reply_timeout),
            [this] { end_request(); });

  const protocol::Bytes bytes = encode(options_.framing, in_flight_->request);
  if (tracing()) station.trace('>', bytes, request);
  transport_->write(bytes);
}

// Takes frames that arrived together, so none of them can answer a request that is yet to be sent.
void Line::receive(std::span<const Frame> frames) {
  const bool accepted = take_frames(frames);
  if (!in_flight_ || !in_flight_->reply || in_flight_->unacknowledged) return;
  const bool in_sync = in_flight_->station->in_sync_;
  if (in_sync && !closes_after_reply()) {
    end_request();
  } else if (accepted || in_sync) {
    // It may be stale, with the true one close behind. Out of sync a refusal, which could be any
    // request's, waits out the timeout.
    const Instant latest = in_flight_->sent_at + options_.reply_timeout;
    timer_.at(std::min(clock_.now(), latest) + duplicate_window, [this] { end_request(); });
  }
}

// Keeps the last frame that fits the request in flight, and returns whether that accepts it.
bool Line::take_frames(std::span<const Frame> frames) {
  bool accepted = false;
  for (const Frame& frame : frames) {
    route_to_station(frame);
    const ReplyMatch match = match_in_flight(frame);
    if (match == ReplyMatch::unrelated) continue;
    accepted = match == ReplyMatch::accepted;
    in_flight_->reply = frame;
    last_packet_at_ = clock_.now();
  }
  return accepted;
}

void Line::route_to_station(const Frame& frame) {
  if (frame.kind != Frame::Kind::alert && !tracing()) return;
  const auto sender = std::ranges::find_if(stations_, [&](const Station* station) {
    return !frame.monitor_id || frame.monitor_id == station->options_.monitor_id;
  });
  if (sender == stations_.end()) return;
  const Station& station = **sender;
  if (tracing()) station.trace('<', encode(options_.framing, frame), frame);
  if (frame.kind == Frame::Kind::alert && station.options_.on_alert) {
    station.options_.on_alert(frame);
  }
}

ReplyMatch Line::match_in_flight(const Frame& frame) const {
  return in_flight_ ? match_reply(options_.framing, in_flight_->request, frame)
                    : ReplyMatch::unrelated;
}

protocol::ScanContext Line::scan_context() const {
  return protocol::ScanContext::after(in_flight_ ? in_flight_->request : last_request_);
}

void Line::salvage_frames() {
  // The bytes may also be a reply that comes slowly, so they are kept unless they hide the answer.
  protocol::Parser trial = parser_;
  const std::vector<Frame> hidden = trial.salvage(scan_context());

  const auto unrelated = [&](const Frame& f) {
    return match_in_flight(f) == ReplyMatch::unrelated;
  };
  if (in_flight_ && std::ranges::all_of(hidden, unrelated)) return;
  parser_ = std::move(trial);
  receive(hidden);
}

// Ends the request in flight, with its reply or without.
void Line::end_request() {
  Reply reply{.outcome = Reply::Outcome::unanswered};
  if (in_flight_->reply) {
    const bool refused = match_in_flight(*in_flight_->reply) == ReplyMatch::refused;
    reply = {.outcome = refused ? Reply::Outcome::refused : Reply::Outcome::accepted,
             .frame = *in_flight_->reply};
  }
  SentRequest sent = *std::exchange(in_flight_, std::nullopt);
  Station& station = *sent.station;
  timer_.cancel();
  if (sent.reply && ++replies_ > 1) closed_after_reply_at_.reset();
  if (sent.is_ping && reply.accepted()) {
    station.variant_.ping_accepted();
  } else if (sent.is_ping && station.variant_.ping_failed(reply.refused(), station.silent())) {
    repeat_ping(std::move(sent));
    return;
  }

  if (sent.request.monitor_id == options_.framing.broadcast_id) {
    for (Station* each : stations_) each->in_sync_ = false;
  } else if (sent.unacknowledged) {
    station.in_sync_ = false;
  } else if (sent.reply) {
    // A close has cut short the wait for what may follow a doubtful refusal.
    if (!station.in_sync_ && reply.refused() && state_ == State::closed) {
      station.lagging_until_ = sent.sent_at + options_.reply_timeout;
    }
    station.failures_ = 0;
    station.in_sync_ = state_ == State::open || closes_after_reply();
    timeouts_in_a_row_ = 0;
    backoff_.reset();
  } else if (state_ == State::open) {
    note_timeout(sent);
  }
  last_request_ = std::move(sent.request);
  last_reply_ = std::move(sent.reply);

  if (sent.exchange != nullptr) {
    finish(*sent.exchange, std::move(reply));
  } else if (!sent.unacknowledged && !reply.answered()) {
    finish_waiting(Reply::Outcome::unsent,
                   [&](const auto& e) { return &e.station_ == &station && !e.unacknowledged_; });
  }
  advance();
}

// Its exchange still waits, so the next step is a ping again.
void Line::repeat_ping(SentRequest sent) {
  sent.station->in_sync_ = false;
  // The panel may be waiting for the rest of what it took for a frame.
  if (!sent.reply && state_ == State::open && is_own_connection()) close();
  parser_ = protocol::Parser(options_.framing);
  last_request_ = std::move(sent.request);
  last_reply_ = std::move(sent.reply);
  advance();
}

bool Line::is_own_connection() const {
  return options_.address.kind == Address::Kind::lan && stations_.size() == 1;
}

void Line::note_timeout(const SentRequest& sent) {
  ++traffic_.timeouts;
  sent.station->note_failure(
      fmt::format("no reply within {}", format_duration(options_.reply_timeout)));
  parser_ = protocol::Parser(options_.framing);

  Station& station = *sent.station;
  const Instant now = clock_.now();
  if (station.silent() && !std::ranges::all_of(stations_, &Station::silent)) {
    const int timeouts = sent.is_ping ? options_.framing.variants : 1;
    skip_silent_until_ = now + silent_backoff_factor * timeouts * (now - sent.sent_at);
  }

  // A panel's own connection is dropped at once, which also drops any late reply.
  if (is_own_connection()) {
    close();
    return;
  }
  if (sent.is_ping) {
    station.lost_ping_at_ = sent.sent_at;
  } else if (sent.sent_at < station.lost_ping_at_ + max_reply_lag) {
    // The next ping could be answered by that lost one's report, ahead of this request's reply.
    station.lagging_until_ = sent.sent_at + max_reply_lag;
  }
  // Somebody else may have connected, and then every panel of the chain seems silent.
  const bool may_be_deaf = options_.framing.newest_connection_wins &&
                           options_.address.kind == Address::Kind::lan && station.failures() == 1;
  if (++timeouts_in_a_row_ >= max_timeouts_in_a_row || may_be_deaf) close();
}

void Line::finish(Exchange& exchange, Reply reply) {
  std::erase(waiting_, &exchange);
  exchange.reply_ = std::move(reply);
  std::exchange(exchange.coroutine_, {}).resume();
}

template <class Predicate>
void Line::finish_waiting(Reply::Outcome outcome, Predicate which) {
  // Each coroutine may add or give up exchanges. Those that it adds get a chance of their own.
  const uint64_t last = last_sequence_;
  const auto due = [&](const Exchange* e) { return e->sequence_ <= last && which(*e); };
  for (auto next = std::ranges::find_if(waiting_, due); next != waiting_.end();
       next = std::ranges::find_if(waiting_, due)) {
    finish(**next, {.outcome = outcome});
  }
  advance();
}

void Line::open() {
  state_ = State::opening;
  timer_.after(options_.reply_timeout + 1s, [this] { on_closed("cannot connect: no answer"); });
  transport_->open(*this);
}

void Line::close() {
  close_in_sync();
  for (Station* station : stations_) station->in_sync_ = false;
}

void Line::close_in_sync() {
  transport_->close();
  ++closes_;
  state_ = State::closed;
  closed_at_ = clock_.now();
  reopen_delay_ = backoff_.next();
  timeouts_in_a_row_ = 0;
  parser_ = protocol::Parser(options_.framing);
}

void Line::on_open() {
  state_ = State::open;
  opened_at_ = clock_.now();
  replies_ = 0;
  timer_.cancel();
  advance();
}

void Line::on_bytes(protocol::ByteView bytes) {
  parser_.feed(bytes);
  std::vector<Frame> frames;
  while (auto frame = parser_.next(scan_context())) frames.push_back(std::move(*frame));

  // The trace shows each frame as it was understood, so it shows the bytes too if they differ.
  if (tracing() && (frames.size() != 1 ||
                    !std::ranges::equal(encode(options_.framing, frames.front()), bytes))) {
    log::trace("{} read {}", to_string(options_.address), protocol::to_hex(bytes));
  }

  if (parser_.incomplete()) {
    partial_frame_timer_.after(partial_frame_timeout, [this] { salvage_frames(); });
  } else {
    partial_frame_timer_.cancel();
  }
  receive(frames);
}

void Line::on_closed(std::string reason) {
  timer_.cancel();
  if (state_ == State::opening) {
    close();
    for (Station* station : stations_) station->note_failure(reason);
    finish_waiting(Reply::Outcome::unsent, [](const auto&) { return true; });
    return;
  }

  take_frames(parser_.salvage(scan_context()));
  const bool answered = in_flight_ && in_flight_->reply;
  const bool after_one_reply = replies_ + (answered ? 1 : 0) == 1 &&
                               clock_.now() <= last_packet_at_ + options_.reply_timeout;
  if (after_one_reply) {
    closed_after_reply_at_ = clock_.now();
    backoff_.reset();
    close_in_sync();
  } else {
    close();
  }

  if (in_flight_ && !answered && !in_flight_->unacknowledged) {
    Station& station = *in_flight_->station;
    if (after_one_reply && in_flight_->request.kind == Frame::Kind::get) {
      // It raced the close, which is no failure. Its exchange still waits, and is sent again.
      station.in_sync_ = false;
      in_flight_.reset();
    } else {
      station.note_failure(std::move(reason));
    }
  }
  in_flight_ ? end_request() : advance();
}

}  // namespace panelfleet::line
