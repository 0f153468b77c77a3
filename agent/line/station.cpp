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

Station::Station(Line& line, Options options)
    : line_(line), options_(std::move(options)), variant_(line.framing().variants) {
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

void Station::trace(char arrow, protocol::ByteView bytes, const protocol::Frame& frame) const {
  log::trace("{} {} {}  {}", options_.name, arrow, protocol::to_hex(bytes),
             options_.explain ? options_.explain(frame) : "");
}

}  // namespace panelfleet::line
