#include "line/station.hpp"

#include <algorithm>

#include "core/log.hpp"
#include "line/line.hpp"

namespace panelfleet::line {

Exchange::~Exchange() {
  if (coroutine_) station_.line_.cancel(*this);
}

void Exchange::await_suspend(std::coroutine_handle<> coroutine) {
  coroutine_ = coroutine;
  station_.line_.enqueue(*this);
}

Station::Station(Line& line, Options options) : line_(line), options_(std::move(options)) {
  options_.ping.monitor_id = options_.monitor_id;
  line_.attach(*this);
}

Station::~Station() { line_.detach(*this); }

Exchange Station::ask(protocol::Frame request, Priority priority, Instant expires) {
  request.monitor_id = options_.monitor_id;
  return {*this, std::move(request), priority, expires, false};
}

Exchange Station::send_unacknowledged(protocol::Frame request, Instant expires) {
  request.monitor_id = options_.monitor_id;
  return {*this, std::move(request), Priority::command, expires, true};
}

Exchange Station::broadcast(protocol::Frame request, Instant expires) {
  request.monitor_id = line_.framing().broadcast_id;
  return {*this, std::move(request), Priority::command, expires, true};
}

void Station::note_failure(std::string error) {
  failures_ = std::min(failures_ + 1, 1'000'000);
  last_error_ = std::move(error);
  in_sync_ = false;
}

uint8_t Station::ping_variant() const {
  return static_cast<uint8_t>((variant_ + variants_tried_) % line_.framing().variants);
}

bool Station::next_variant(const Reply& reply) {
  const uint8_t variants = line_.framing().variants;
  if (reply.accepted()) {
    variant_ = ping_variant();
    variant_known_ = true;
  } else if (!variant_known_ || silent()) {
    if (reply.refused()) refused_variant_ = ping_variant();
    if (++variants_tried_ < variants) return true;
    // A panel that refuses is there, so the silence of a later variant is not the outcome.
    variant_ = refused_variant_.value_or(variant_);
    if (refused_variant_ && !reply.refused() && variants_tried_ == variants) return true;
  }
  variants_tried_ = 0;
  refused_variant_.reset();
  return false;
}

void Station::trace(char arrow, protocol::ByteView bytes, const protocol::Frame& frame) const {
  log::trace("{} {} {}  {}", options_.name, arrow, protocol::to_hex(bytes),
             options_.explain ? options_.explain(frame) : "");
}

}  // namespace panelfleet::line
