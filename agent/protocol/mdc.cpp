// Samsung's Multiple Display Control: AA, code, id, length, data, and the sum of all after the AA.
// A reply has the code FF, and its data begins with A or N and the request's code.

#include <numeric>

#include "protocol/framing.hpp"

namespace panelfleet::protocol {
namespace mdc {
namespace {

constexpr uint8_t header = 0xAA;
constexpr uint8_t reply_code = 0xFF;
constexpr uint8_t acknowledged = 'A';
constexpr uint8_t not_acknowledged = 'N';
// The only error number that panels have been seen to give.
constexpr uint8_t usual_error = 0x01;
constexpr size_t header_size = 4;
constexpr size_t longest_data = 96;

uint8_t checksum(ByteView frame) {
  return static_cast<uint8_t>(std::accumulate(frame.begin() + 1, frame.end(), 0U));
}

Bytes encode(const Frame& frame) {
  const auto code = static_cast<uint8_t>(frame.code.value_or(0));
  Bytes bytes;
  bytes.reserve(header_size + frame.data.size() + 3);
  bytes = {header, is_request(frame) ? code : reply_code, frame.monitor_id.value_or(0), 0};
  if (!is_request(frame)) {
    bytes.push_back(frame.kind == Frame::Kind::refusal ? not_acknowledged : acknowledged);
    bytes.push_back(code);
  }
  for (const uint8_t byte : frame.data) bytes.push_back(byte);
  bytes[header_size - 1] = static_cast<uint8_t>(bytes.size() - header_size);
  bytes.push_back(checksum(bytes));
  return bytes;
}

Scan scan(ByteView bytes, const ScanContext& /*context*/) {
  using enum Frame::Kind;
  if (bytes[0] != header) return Scan::noise();
  if (bytes.size() <= header_size) return Scan::partial();

  const bool is_reply = bytes[1] == reply_code;
  const size_t length = bytes[header_size - 1];
  const uint8_t verdict = bytes[header_size];
  const bool has_verdict = length >= 2 && (verdict == acknowledged || verdict == not_acknowledged);
  if (length > longest_data || (is_reply && !has_verdict)) return Scan::noise();
  const size_t checksum_at = header_size + length;
  if (bytes.size() <= checksum_at) return Scan::partial();
  if (checksum(bytes.first(checksum_at)) != bytes[checksum_at]) return Scan::noise();

  const ByteView data = bytes.subspan(header_size, length);
  const auto request_kind = data.empty() ? get : set;
  const auto reply_kind = verdict == acknowledged ? report : refusal;
  return Scan::whole(checksum_at + 1, {.kind = is_reply ? reply_kind : request_kind,
                                       .monitor_id = bytes[2],
                                       .code = is_reply ? data[1] : bytes[1],
                                       .data = to_bytes(data.subspan(is_reply ? 2 : 0))});
}

ReplyMatch match_reply(const Frame& request, const Frame& reply) {
  if (reply.code != request.code) return ReplyMatch::unrelated;
  if (reply.kind == Frame::Kind::refusal) return ReplyMatch::refused;
  // A get's data is a sub-command, which a report repeats and a refusal does not.
  const bool has_sub_command = request.kind == Frame::Kind::get && !request.data.empty();
  const bool fits = !has_sub_command || (!reply.data.empty() && reply.data[0] == request.data[0]);
  return fits ? ReplyMatch::accepted : ReplyMatch::unrelated;
}

std::vector<Frame> answer(const Frame& request, Frame reply, ReplyStyle /*style*/) {
  if (reply.kind == Frame::Kind::ack) reply.data = request.data;
  if (reply.kind == Frame::Kind::refusal) reply.data = {usual_error};
  return {std::move(reply)};
}

// What the panel's menu calls Secured Protocol.
constexpr PinLogin login{.greeting = "MDCSTART<<TLS>>",
                         .accepted = "MDCAUTH<<PASS>>",
                         .wrong = "MDCAUTH<<FAIL:0x01>>",
                         .blocked = "MDCAUTH<<FAIL:0x02>>"};

}  // namespace
}  // namespace mdc

extern constexpr Framing mdc_framing{.name = "mdc",
                                     .encode = mdc::encode,
                                     .scan = mdc::scan,
                                     .match_reply = mdc::match_reply,
                                     .marks_gets = false,
                                     .min_monitor_id = 0,
                                     .max_monitor_id = 253,
                                     .broadcast_id = 0xFE,
                                     .tcp_port = 1515,
                                     .newest_connection_wins = true,
                                     .pin_login = &mdc::login,
                                     .probe = {.code = 0x11},  // Power.
                                     .panel = {.answer = mdc::answer}};

}  // namespace panelfleet::protocol
