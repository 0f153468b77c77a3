#pragma once

#include <string_view>

#include "protocol/frame.hpp"

namespace panelfleet::protocol {

// What stands at the start of some bytes. More bytes never change a `noise` or a `whole`, which is
// why the way a stream is split cannot matter.
struct Scan {
  enum class Found { noise, partial, whole };

  Found found = Found::noise;
  size_t size = 0;
  Frame frame;

  static Scan noise() { return {}; }
  static Scan partial() { return {.found = Found::partial}; }
  static Scan whole(size_t size, Frame frame) {
    return {.found = Found::whole, .size = size, .frame = std::move(frame)};
  }
};

// All that differs between framings.
struct Wire {
  Bytes (*encode)(const Frame& frame);
  // `bytes` is not empty.
  Scan (*scan)(ByteView bytes);
  // `reply` is a report, an ack or a refusal from the panel that was asked.
  ReplyMatch (*match_reply)(const Frame& request, const Frame& reply);
  // What an error number in a refusal means. Empty if the manuals do not say.
  std::string_view (*error_text)(uint8_t error);
  std::chrono::milliseconds packet_gap;
  uint8_t max_monitor_id;
};

extern const Wire benq_wire;
extern const Wire qx_wire;
extern const Wire a6_wire;

const Wire& wire_of(Framing framing);

inline constexpr uint8_t carriage_return = 0x0D;

inline Bytes to_bytes(ByteView view) { return {view.begin(), view.end()}; }

inline bool is_request(const Frame& frame) {
  return frame.kind == Frame::Kind::get || frame.kind == Frame::Kind::set;
}

}  // namespace panelfleet::protocol
