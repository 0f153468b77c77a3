#include "protocol/frame.hpp"

#include <fmt/format.h>

#include <utility>

#include "protocol/wire.hpp"

namespace panelfleet::protocol {

const Wire& wire_of(Framing framing) {
  switch (framing) {
    case Framing::benq:
      return benq_wire;
    case Framing::qx:
      return qx_wire;
    case Framing::a6:
      return a6_wire;
  }
  std::unreachable();
}

Bytes encode(Framing framing, const Frame& frame) { return wire_of(framing).encode(frame); }

ReplyMatch match_reply(Framing framing, const Frame& request, const Frame& reply) {
  if (is_request(reply) || reply.kind == Frame::Kind::alert) return ReplyMatch::unrelated;
  const bool from_another = reply.monitor_id && request.monitor_id != reply.monitor_id &&
                            request.monitor_id != broadcast_id;
  return from_another ? ReplyMatch::unrelated : wire_of(framing).match_reply(request, reply);
}

std::string refusal_reason(Framing framing, const Frame& reply) {
  if (reply.data.empty()) return "it does not know the command or the value, or cannot do it now";
  const std::string_view text = wire_of(framing).error_text(reply.data.front());
  return text.empty() ? fmt::format("error {}", reply.data.front()) : std::string(text);
}

std::chrono::milliseconds packet_gap(Framing framing) { return wire_of(framing).packet_gap; }

uint8_t max_monitor_id(Framing framing) { return wire_of(framing).max_monitor_id; }

std::string to_hex(ByteView bytes) { return fmt::format("{:02X}", fmt::join(bytes, " ")); }

}  // namespace panelfleet::protocol
