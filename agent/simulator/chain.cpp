#include "simulator/chain.hpp"

#include <algorithm>

namespace panelfleet::simulator {
namespace {

constexpr Duration split_byte_gap = 2ms;
// After this pause, a panel gives up an unfinished frame for a whole one.
constexpr Duration unfinished_frame_timeout = 100ms;
// No source gives the real number.
constexpr uint32_t wrong_pins_to_block = 3;

// Stray bytes, and then what looks like the start of `reply`.
protocol::Bytes noise_before(const protocol::Bytes& reply) {
  protocol::Bytes noise{0x00, 0xFF, 0x0D};
  for (size_t i = 0; i < 4 && i + 2 < reply.size(); ++i) noise.push_back(reply[i]);
  noise.push_back(0xFE);
  return noise;
}

void append(protocol::Bytes& bytes, const protocol::Bytes& more) {
  bytes.insert(bytes.end(), more.begin(), more.end());
}

}  // namespace

Chain::Chain(Clock& clock, Options options)
    : clock_(clock),
      options_(std::move(options)),
      send_timer_(clock),
      hang_up_timer_(clock),
      idle_timer_(clock),
      review_timer_(clock),
      greeting_timer_(clock) {}

SimulatedPanel& Chain::add(const profiles::Profile& profile, SimulatedPanel::Options options) {
  panels_.push_back(std::make_unique<SimulatedPanel>(clock_, profile, options_.medium,
                                                     std::move(options), [this] { review(); }));
  if (parsers_.empty()) reset_parsers();
  return *panels_.back();
}

void Chain::reset_parsers() { parsers_.assign(framing().variants, protocol::Parser(framing())); }

bool Chain::any_has(bool (v1::Faults::*fault)() const) const {
  return std::ranges::any_of(panels_,
                             [&](const auto& panel) { return (panel->faults().*fault)(); });
}

void Chain::plug(bool plugged) {
  plugged_ = plugged;
  review();
}

void Chain::review() {
  restart_idle_timer();
  const auto wanted = [this] {
    const bool lan = options_.medium == profiles::Medium::lan;
    return plugged_ && (!lan || panels_.front()->on_network());
  };
  if (wanted() == reachable_) return;
  // A panel that leaves the network first gets its acknowledgement out.
  const Duration delay = plugged_ && reachable_ ? options_.latency + 30ms : 0ms;
  review_timer_.after(delay, [this, wanted] {
    if (wanted() == reachable_) return;
    reachable_ = !reachable_;
    if (!reachable_) options_.on_hang_up();
    options_.on_reachable();
  });
}

void Chain::connect() {
  ++connections_;
  reset_parsers();
  hang_up_timer_.cancel();
  // A serial line knows nothing of connections, so there a late reply outlives its own.
  if (options_.medium == profiles::Medium::lan) {
    outbox_.clear();
    busy_until_.clear();
  }
  restart_idle_timer();
  if (!pin_.empty()) greet();
  if (!any_has(&v1::Faults::leftover)) return;

  protocol::Frame ack{.kind = protocol::Frame::Kind::ack,
                      .monitor_id = panels_[0]->monitor_id(),
                      .variant = panels_[0]->variant()};
  protocol::Bytes leftover = encode(framing(), ack);
  append(leftover, last_reply_);
  send(std::move(leftover), clock_.now() + options_.latency);
}

Expected<> Chain::require_pin(std::string pin) {
  if (framing().pin_login == nullptr || options_.medium != profiles::Medium::lan) {
    return fail("it has no LAN port that can ask for a PIN");
  }
  pin_ = std::move(pin);
  return {};
}

void Chain::greet() {
  login_.emplace(*framing().pin_login, pin_, wrong_pins_ >= wrong_pins_to_block);
  greeting_timer_.after(options_.latency, [this] {
    const std::string_view greeting = framing().pin_login->greeting;
    options_.on_bytes(protocol::Bytes(greeting.begin(), greeting.end()));
  });
}

protocol::Bytes Chain::decrypt(protocol::ByteView bytes) {
  using enum protocol::PinServer::State;
  auto [data, answer] = login_->decode(bytes);
  const auto state = login_->state();
  if (state == wrong_pin) ++wrong_pins_;
  if (state == wrong_pin || state == broken) hang_up();
  if (!answer.empty()) options_.on_bytes(answer);
  return std::move(data);
}

void Chain::emit(protocol::ByteView bytes) {
  login_ ? options_.on_bytes(login_->encode(bytes)) : options_.on_bytes(bytes);
}

bool Chain::leaves_connections_deaf() const {
  return framing().newest_connection_wins && options_.medium == profiles::Medium::lan;
}

void Chain::receive_from_deaf(protocol::ByteView bytes) {
  // The keys of its TLS are gone.
  if (!login_) receive(bytes);
}

void Chain::receive(protocol::ByteView bytes) {
  if (!plugged_ || hang_up_timer_.pending()) return;
  login_ ? take_plain(decrypt(bytes)) : take_plain(bytes);
}

void Chain::take_plain(protocol::ByteView bytes) {
  restart_idle_timer();
  if (any_has(&v1::Faults::echoed)) {
    send({bytes.begin(), bytes.end()}, clock_.now() + options_.latency);
  }
  for (uint8_t variant = 0; variant < framing().variants; ++variant) take_requests(variant, bytes);
  last_bytes_at_ = clock_.now();
}

void Chain::take_requests(uint8_t variant, protocol::ByteView bytes) {
  const auto speaks_it = [&](const auto& panel) { return panel->variant() == variant; };
  if (std::ranges::none_of(panels_, speaks_it)) return;
  protocol::Parser& parser = parsers_.at(variant);
  if (!bytes.empty() && clock_.now() >= last_bytes_at_ + unfinished_frame_timeout &&
      framing().scan(bytes, {.variant = variant}).found == protocol::Scan::Found::whole) {
    parser = protocol::Parser(framing());
  }
  parser.feed(bytes);
  while (const auto request = parser.next({.variant = variant})) {
    if (!is_request(*request) || too_soon()) continue;
    for (const auto& panel : panels_) {
      const auto id = request->monitor_id;
      if (speaks_it(panel) && (id == panel->monitor_id() || id == framing().broadcast_id))
        ask(*panel, *request);
    }
  }
}

bool Chain::too_soon() {
  const Duration gap = framing().panel.min_packet_gap;
  if (gap == 0s) return false;
  const Instant now = clock_.now();
  if (last_packet_at_ && now - *last_packet_at_ <= gap) {
    ++dropped_packets_;
    return true;
  }
  last_packet_at_ = now;
  return false;
}

void Chain::ask(SimulatedPanel& panel, const protocol::Frame& request) {
  v1::Faults& faults = panel.faults();
  const std::vector<protocol::Frame> replies = panel.handle(request);
  if (replies.empty()) return;
  if (faults.close_mid_command() > 0 && replies.back().kind == protocol::Frame::Kind::ack) {
    faults.set_close_mid_command(faults.close_mid_command() - 1);
    hang_up();
    return;
  }
  if (faults.has_alert_before_reply()) {
    std::ignore = push_alert(panel, faults.alert_before_reply());
    faults.clear_alert_before_reply();
  }
  if (const protocol::Bytes* recorded = panel.recorded_reply(request)) {
    if (!recorded->empty()) send_reply(panel, *recorded);
  } else {
    for (const protocol::Frame& reply : replies) send_reply(panel, encode(framing(), reply));
  }
  if (!faults.close_after_reply()) return;
  hang_up_timer_.at(busy_until_[&panel], [this] {
    flush();
    options_.on_hang_up();
  });
}

Expected<> Chain::push_alert(SimulatedPanel& panel, v1::PanelState::Alert alert) {
  auto frame = panel.profile().encode_alert(alert);
  if (!frame) {
    return fail("{} does not push {}", panel.profile().name(), v1::PanelState::Alert_Name(alert));
  }
  frame->monitor_id = panel.monitor_id();
  send_reply(panel, encode(framing(), *frame));
  return {};
}

void Chain::send_reply(const SimulatedPanel& panel, protocol::Bytes bytes) {
  const v1::Faults& faults = panel.faults();
  last_reply_ = bytes;
  if (faults.noise()) {
    bytes = noise_before(last_reply_);
    append(bytes, last_reply_);
  }
  if (faults.doubled()) append(bytes, last_reply_);

  Instant& due = busy_until_[&panel];
  due = std::max(due, clock_.now() + options_.latency + Duration(faults.late_ms()));
  if (!faults.split()) {
    send(std::move(bytes), due);
    return;
  }
  for (const uint8_t byte : bytes) send({byte}, due += split_byte_gap);
}

void Chain::send(protocol::Bytes bytes, Instant due) {
  if (outbox_.empty() && due <= clock_.now()) {
    emit(bytes);
    return;
  }
  outbox_.emplace(due, std::move(bytes));
  send_timer_.at(outbox_.begin()->first, [this] { flush(); });
}

void Chain::flush() {
  while (!outbox_.empty() && outbox_.begin()->first <= clock_.now()) {
    const auto entry = outbox_.extract(outbox_.begin());
    if (plugged_) emit(entry.mapped());
  }
  if (!outbox_.empty()) send_timer_.at(outbox_.begin()->first, [this] { flush(); });
}

void Chain::hang_up() {
  hang_up_timer_.after(0ms, [this] { options_.on_hang_up(); });
}

void Chain::restart_idle_timer() {
  std::optional<Duration> limit;
  if (framing().panel.idle_limit > 0s && options_.medium == profiles::Medium::lan) {
    limit = framing().panel.idle_limit;
  }
  for (const auto& panel : panels_) {
    if (panel->faults().close_idle_ms() > 0) limit = Duration(panel->faults().close_idle_ms());
  }
  idle_timer_.cancel();
  if (limit) idle_timer_.after(*limit, [this] { options_.on_hang_up(); });
}

}  // namespace panelfleet::simulator
