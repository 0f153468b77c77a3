#include "simulator/chain.hpp"

#include <algorithm>

namespace panelfleet::simulator {
namespace {

// The manual's figures. The agent's own, in agent/protocol, are what these put to the test.
constexpr Duration qx_packet_gap = 500ms;
constexpr Duration qx_idle_limit = 15min;

constexpr Duration split_byte_gap = 2ms;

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
      review_timer_(clock) {}

SimulatedPanel& Chain::add(const profiles::Profile& profile, SimulatedPanel::Options options) {
  if (!parser_) parser_.emplace(profile.framing());
  return *panels_.emplace_back(std::make_unique<SimulatedPanel>(
      clock_, profile, options_.medium, std::move(options), [this] { review(); }));
}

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
  parser_.emplace(framing());
  hang_up_timer_.cancel();
  // A serial line knows nothing of connections, so there a late reply outlives its own.
  if (options_.medium == profiles::Medium::lan) {
    outbox_.clear();
    busy_until_.clear();
  }
  restart_idle_timer();
  if (!any_has(&v1::Faults::leftover)) return;

  protocol::Frame ack{.kind = protocol::Frame::Kind::ack, .monitor_id = panels_[0]->monitor_id()};
  protocol::Bytes leftover = encode(framing(), ack);
  append(leftover, last_reply_);
  send(std::move(leftover), clock_.now() + options_.latency);
}

void Chain::receive(protocol::ByteView bytes) {
  if (!plugged_ || hang_up_timer_.pending()) return;
  restart_idle_timer();
  if (any_has(&v1::Faults::echoed)) {
    send({bytes.begin(), bytes.end()}, clock_.now() + options_.latency);
  }
  parser_->feed(bytes);
  while (const auto request = parser_->next()) {
    using enum protocol::Frame::Kind;
    if ((request->kind != get && request->kind != set) || too_soon()) continue;
    for (const auto& panel : panels_) {
      const auto id = request->monitor_id;
      if (id == panel->monitor_id() || id == protocol::broadcast_id) ask(*panel, *request);
    }
  }
}

bool Chain::too_soon() {
  if (framing() != protocol::Framing::qx) return false;
  const Instant now = clock_.now();
  if (last_packet_at_ && now - *last_packet_at_ <= qx_packet_gap) {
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
  for (const protocol::Frame& reply : replies) send_reply(panel, encode(framing(), reply));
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
  if (faults.noise()) bytes = noise_before(last_reply_);
  if (faults.noise()) append(bytes, last_reply_);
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
    options_.on_bytes(bytes);
    return;
  }
  outbox_.emplace(due, std::move(bytes));
  send_timer_.at(outbox_.begin()->first, [this] { flush(); });
}

void Chain::flush() {
  while (!outbox_.empty() && outbox_.begin()->first <= clock_.now()) {
    const auto entry = outbox_.extract(outbox_.begin());
    if (plugged_) options_.on_bytes(entry.mapped());
  }
  if (!outbox_.empty()) send_timer_.at(outbox_.begin()->first, [this] { flush(); });
}

void Chain::hang_up() {
  hang_up_timer_.after(0ms, [this] { options_.on_hang_up(); });
}

void Chain::restart_idle_timer() {
  std::optional<Duration> limit;
  if (framing() == protocol::Framing::qx && options_.medium == profiles::Medium::lan) {
    limit = qx_idle_limit;
  }
  for (const auto& panel : panels_) {
    if (panel->faults().close_idle_ms() > 0) limit = Duration(panel->faults().close_idle_ms());
  }
  idle_timer_.cancel();
  if (limit) idle_timer_.after(*limit, [this] { options_.on_hang_up(); });
}

}  // namespace panelfleet::simulator
