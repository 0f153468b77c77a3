// Philips's SICP, the same both ways: size, id, group, code, data, XOR of all before it. The size
// counts the whole frame. Older panels, and some whose menu has the group off, lack the group byte.

#include "protocol/framing.hpp"

namespace panelfleet::protocol {
namespace sicp {
namespace {

// This variant comes first because it harms no panel of the other, which takes the group 00 for a
// code. A panel with groups would take the other's code for a group, and its value for a code.
constexpr uint8_t with_group = 0;
// The group of a request that goes by its id.
constexpr uint8_t no_group = 0x00;
// A reply carries the panel's own group, whatever the request had.
constexpr uint8_t factory_group = 0x01;
// The code of a reply that holds only a status.
constexpr uint8_t status_code = 0x00;
constexpr uint8_t status_done = 0x06;
constexpr uint8_t status_not_acknowledged = 0x15;
constexpr uint8_t status_not_available = 0x18;
constexpr size_t longest = 40;

Bytes encode(const Frame& frame) {
  const bool is_status = frame.kind == Frame::Kind::ack || frame.kind == Frame::Kind::refusal;
  Bytes bytes;
  bytes.reserve(longest);
  bytes = {0, frame.monitor_id.value_or(1)};
  if (frame.variant == with_group) bytes.push_back(is_request(frame) ? no_group : factory_group);
  bytes.push_back(is_status ? status_code : static_cast<uint8_t>(frame.code.value_or(0)));
  if (frame.kind == Frame::Kind::ack) bytes.push_back(status_done);
  for (const uint8_t byte : frame.data) bytes.push_back(byte);
  bytes.front() = static_cast<uint8_t>(bytes.size() + 1);
  bytes.push_back(xor_of(bytes));
  return bytes;
}

Frame status_of(Frame frame) {
  frame.code.reset();
  if (frame.data == Bytes{status_done}) {
    frame.kind = Frame::Kind::ack;
    frame.data.clear();
  } else if (frame.data == Bytes{status_not_acknowledged} ||
             frame.data == Bytes{status_not_available}) {
    frame.kind = Frame::Kind::refusal;
  } else {
    // A frame of the other variant, which answers nothing.
    frame.kind = Frame::Kind::report;
  }
  return frame;
}

// Nothing in a frame says which way it goes.
Frame::Kind kind_of(const Frame& frame, const Frame* sent) {
  if (frame.data.empty()) return Frame::Kind::get;
  if (sent == nullptr) return Frame::Kind::set;
  const bool is_echo = frame.code == sent->code && frame.data == sent->data;
  return is_echo ? sent->kind : Frame::Kind::report;
}

Scan scan(ByteView bytes, const ScanContext& context) {
  const size_t code_at = context.variant == with_group ? 3 : 2;
  const size_t size = bytes[0];
  if (size < code_at + 2 || size > longest) return Scan::noise();
  if (bytes.size() < size) return Scan::partial();
  if (xor_of(bytes.first(size)) != 0) return Scan::noise();

  Frame frame{.monitor_id = bytes[1],
              .variant = context.variant,
              .code = bytes[code_at],
              .data = to_bytes(bytes.subspan(code_at + 1, size - code_at - 2))};
  if (frame.code == status_code) return Scan::whole(size, status_of(std::move(frame)));
  frame.kind = kind_of(frame, context.request);
  const bool to_a_group =
      is_request(frame) && context.variant == with_group && bytes[2] != no_group;
  if (to_a_group) frame.monitor_id.reset();
  return Scan::whole(size, std::move(frame));
}

ReplyMatch match_reply(const Frame& request, const Frame& reply) {
  if (reply.kind == Frame::Kind::refusal) return ReplyMatch::refused;
  const bool fits = request.kind == Frame::Kind::set ? reply.kind == Frame::Kind::ack
                                                     : reply.code == request.code;
  return fits ? ReplyMatch::accepted : ReplyMatch::unrelated;
}

std::vector<Frame> answer(const Frame& /*request*/, Frame reply, ReplyStyle /*style*/) {
  if (reply.kind == Frame::Kind::refusal) reply.data = {status_not_available};
  return {std::move(reply)};
}

}  // namespace
}  // namespace sicp

// It has no `error_text`, since the specification gives its two refusals each other's meaning.
extern constexpr Framing sicp_framing{.name = "sicp",
                                      .encode = sicp::encode,
                                      .scan = sicp::scan,
                                      .match_reply = sicp::match_reply,
                                      .marks_gets = false,
                                      .variants = 2,
                                      // As a public driver leaves; the specification has none.
                                      .packet_gap = std::chrono::milliseconds(100),
                                      .tcp_port = 5000,
                                      .probe = {.code = 0x19},  // Power.
                                      .panel = {.answer = sicp::answer}};

}  // namespace panelfleet::protocol
