// AG Neovo QX: header, length, id, 00, type, code, data, 0D. The length counts from itself on.

#include <algorithm>
#include <array>

#include "protocol/framing.hpp"

namespace panelfleet::protocol {
namespace qx {
namespace {

constexpr uint8_t request_header = 0xA8;
constexpr uint8_t reply_header = 0x25;
constexpr size_t header_size = 6;
constexpr size_t longest = 64;
constexpr uint8_t unknown_command = 0x01;

// In the order of Frame::Kind.
constexpr std::array<uint8_t, 6> types{0x67, 0x73, 0x72, 0x2B, 0x2D, 0x66};

uint8_t header_of(const Frame& frame) { return is_request(frame) ? request_header : reply_header; }

Bytes encode(const Frame& frame) {
  Bytes bytes;
  bytes.reserve(header_size + frame.data.size() + 1);
  bytes = {header_of(frame),
           static_cast<uint8_t>(header_size + frame.data.size()),
           frame.monitor_id.value_or(1),
           0,
           types.at(static_cast<size_t>(frame.kind)),
           static_cast<uint8_t>(frame.code.value_or(0))};
  for (const uint8_t byte : frame.data) bytes.push_back(byte);
  bytes.push_back(carriage_return);
  return bytes;
}

Scan scan(ByteView bytes, const ScanContext& /*context*/) {
  if (bytes[0] != request_header && bytes[0] != reply_header) return Scan::noise();
  if (bytes.size() < header_size) return Scan::partial();

  const size_t length = bytes[1];
  const auto* type = std::ranges::find(types, bytes[4]);
  if (length < header_size || length > longest || bytes[3] != 0 || type == types.end()) {
    return Scan::noise();
  }
  Frame frame{.kind = static_cast<Frame::Kind>(type - types.begin()),
              .monitor_id = bytes[2],
              .code = bytes[5]};
  if (bytes[0] != header_of(frame)) return Scan::noise();
  if (bytes.size() <= length) return Scan::partial();
  if (bytes[length] != carriage_return) return Scan::noise();

  frame.data = to_bytes(bytes.subspan(header_size, length - header_size));
  return Scan::whole(length + 1, std::move(frame));
}

ReplyMatch match_reply(const Frame& request, const Frame& reply) {
  if (reply.code != request.code) return ReplyMatch::unrelated;
  if (reply.kind == Frame::Kind::refusal) return ReplyMatch::refused;
  const auto wanted = request.kind == Frame::Kind::set ? Frame::Kind::ack : Frame::Kind::report;
  return reply.kind == wanted ? ReplyMatch::accepted : ReplyMatch::unrelated;
}

std::string_view error_text(uint8_t error) {
  constexpr std::array<std::string_view, 5> texts{
      "", "it does not know the command", "it does not take the value",
      "the frame's length was wrong", "the frame's delimiter was wrong"};
  return error < texts.size() ? texts.at(error) : "";
}

std::vector<Frame> answer(const Frame& request, Frame reply, ReplyStyle style) {
  if (reply.kind == Frame::Kind::ack && style.other_acks) reply.data = request.data;
  if (reply.kind == Frame::Kind::refusal) reply.data = {unknown_command};
  return {std::move(reply)};
}

}  // namespace
}  // namespace qx

extern constexpr Framing qx_framing{
    .name = "qx",
    .encode = qx::encode,
    .scan = qx::scan,
    .match_reply = qx::match_reply,
    .error_text = qx::error_text,
    // The manual asks for more than 500 ms. The rest allows for a packet held up on its way.
    .packet_gap = std::chrono::milliseconds(510),
    .tcp_port = 5000,
    .probe = {.code = 0x5F},  // The source, since these panels do not report power.
    .panel = {.answer = qx::answer,
              .min_packet_gap = std::chrono::milliseconds(500),
              .idle_limit = std::chrono::minutes(15)}};

}  // namespace panelfleet::protocol
