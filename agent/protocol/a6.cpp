// iiyama and others. A request is A6, id, 00 00 00, length, 01, code, data, XOR of all before it. A
// reply starts with 21 and has one zero fewer. The length counts what follows it.

#include <algorithm>
#include <array>

#include "protocol/framing.hpp"

namespace panelfleet::protocol {
namespace a6 {
namespace {

constexpr uint8_t request_header = 0xA6;
constexpr uint8_t reply_header = 0x21;
constexpr uint8_t control = 0x01;
// The code of a reply that holds only a status.
constexpr uint8_t status_code = 0x00;
constexpr uint8_t status_done = 0x00;
constexpr uint8_t status_unknown_command = 0x03;
// The control byte, the code and the checksum.
constexpr size_t overhead = 3;
constexpr size_t longest = 64;

Bytes encode(const Frame& frame) {
  const bool bare_ack = frame.kind == Frame::Kind::ack && frame.data.empty();
  const ByteView data = bare_ack ? ByteView(&status_done, 1) : ByteView(frame.data);

  Bytes bytes;
  bytes.reserve(6 + overhead + data.size());
  bytes = {is_request(frame) ? request_header : reply_header, frame.monitor_id.value_or(1), 0, 0};
  if (is_request(frame)) bytes.push_back(0);
  bytes.push_back(static_cast<uint8_t>(overhead + data.size()));
  bytes.push_back(control);
  bytes.push_back(static_cast<uint8_t>(frame.code.value_or(status_code)));
  for (const uint8_t byte : data) bytes.push_back(byte);
  bytes.push_back(xor_of(bytes));
  return bytes;
}

Frame frame_of(bool request, uint8_t id, uint8_t code, ByteView data) {
  using enum Frame::Kind;
  if (request || code != status_code || data.empty()) {
    const auto request_kind = data.empty() ? get : set;
    return {.kind = request ? request_kind : report,
            .monitor_id = id,
            .code = code,
            .data = to_bytes(data)};
  }
  if (data[0] == status_done) return {.kind = ack, .monitor_id = id};
  return {.kind = refusal, .monitor_id = id, .data = to_bytes(data)};
}

Scan scan(ByteView bytes, const ScanContext& /*context*/) {
  const bool request = bytes[0] == request_header;
  if (!request && bytes[0] != reply_header) return Scan::noise();
  const size_t length_at = request ? 5 : 4;
  if (bytes.size() <= length_at + 1) return Scan::partial();

  const size_t length = bytes[length_at];
  const ByteView reserved = bytes.subspan(2, length_at - 2);
  if (std::ranges::any_of(reserved, [](uint8_t byte) { return byte != 0; }) || length < overhead ||
      length > longest || bytes[length_at + 1] != control) {
    return Scan::noise();
  }
  const size_t size = length_at + 1 + length;
  if (bytes.size() < size) return Scan::partial();
  if (xor_of(bytes.first(size)) != 0) return Scan::noise();

  const ByteView data = bytes.subspan(length_at + 3, length - overhead);
  return Scan::whole(size, frame_of(request, bytes[1], bytes[length_at + 2], data));
}

ReplyMatch match_reply(const Frame& request, const Frame& reply) {
  const bool is_set = request.kind == Frame::Kind::set;
  if (reply.kind == Frame::Kind::refusal) return ReplyMatch::refused;
  if (reply.kind == Frame::Kind::ack) return is_set ? ReplyMatch::accepted : ReplyMatch::unrelated;
  if (reply.code != request.code) return ReplyMatch::unrelated;
  const bool failed = is_set && !reply.data.empty() && reply.data[0] != status_done;
  return failed ? ReplyMatch::refused : ReplyMatch::accepted;
}

std::string_view error_text(uint8_t error) {
  constexpr std::array<std::string_view, 5> texts{
      "", "the value is too high", "the value is too low",
      "it does not know the command, or cannot do it now",
      "it does not take the value, or the frame was damaged"};
  return error < texts.size() ? texts.at(error) : "";
}

std::vector<Frame> answer(const Frame& /*request*/, Frame reply, ReplyStyle style) {
  using enum Frame::Kind;
  if (reply.kind == report && style.other_acks) {
    return {{.kind = ack, .monitor_id = reply.monitor_id}, reply};
  }
  if (reply.kind == ack && style.other_acks == style.ack_repeats_code) reply.code.reset();
  if (reply.kind == refusal) {
    // With the request's code it would read as a report.
    reply.code.reset();
    reply.data = {status_unknown_command};
  }
  return {std::move(reply)};
}

}  // namespace
}  // namespace a6

extern constexpr Framing a6_framing{.name = "a6",
                                    .encode = a6::encode,
                                    .scan = a6::scan,
                                    .match_reply = a6::match_reply,
                                    .error_text = a6::error_text,
                                    .marks_gets = false,
                                    .tcp_port = 5000,
                                    .probe = {.code = 0x19},  // Power.
                                    .panel = {.answer = a6::answer}};

}  // namespace panelfleet::protocol
