// BenQ: '0' + length, two id digits, a type letter, a code, data, CR. Neither the length nor the CR
// can end a frame alone: lengths are misstated, and binary data may hold a CR.

#include <algorithm>

#include "protocol/framing.hpp"

namespace panelfleet::protocol {
namespace benq {
namespace {

constexpr size_t ack_length = 4;
constexpr size_t header_size = 5;
constexpr size_t longest = 48;

// The codes whose data starts with a selector and ends in zeros.
constexpr uint8_t identity = 0x20;
constexpr uint8_t timer = 0xE0;
constexpr uint8_t network = 0xE1;
// Five digits, which the manuals' examples declare as three.
constexpr uint8_t operating_time = 0x76;
constexpr uint8_t co2 = 0xAB;
// In place of every digit, from a panel that has no number to give.
constexpr uint8_t cannot_say = 0xFF;

// In the order of Frame::Kind.
constexpr std::string_view type_letters = "gsr+-";

bool is_digit(uint8_t byte) { return byte >= '0' && byte <= '9'; }
bool has_selector(Code code) { return code == identity || code == timer || code == network; }

Bytes encode(const Frame& frame) {
  const auto type = static_cast<uint8_t>(type_letters.at(static_cast<size_t>(frame.kind)));
  if (!frame.monitor_id && !frame.code) return {type, carriage_return};

  const uint8_t id = frame.monitor_id.value_or(1);
  Bytes bytes;
  bytes.reserve(header_size + frame.data.size() + 1);
  bytes = {0, static_cast<uint8_t>('0' + id / 10), static_cast<uint8_t>('0' + id % 10), type};
  if (frame.code) bytes.push_back(static_cast<uint8_t>(*frame.code));
  for (const uint8_t byte : frame.data) bytes.push_back(byte);
  bytes.front() = static_cast<uint8_t>('0' + bytes.size());
  bytes.push_back(carriage_return);
  return bytes;
}

// How many data bytes come before the padding, so that a CR among them is data.
size_t binary_size(const Frame& head, uint8_t selector) {
  if (head.kind == Frame::Kind::get || head.code == identity) return 1;
  if (head.code == timer) return 7;
  if (selector == 0) return 2;   // The IP mode.
  return selector <= 5 ? 5 : 7;  // An IP address or a MAC.
}

Scan finish(Frame head, ByteView data) {
  head.data = to_bytes(data);
  return Scan::whole(header_size + data.size() + 1, std::move(head));
}

Scan scan_padded(Frame head, ByteView rest, size_t declared) {
  const size_t least = binary_size(head, rest.front());
  for (size_t size = least; size <= declared; ++size) {
    if (size >= rest.size()) return Scan::partial();
    if (rest[size] != carriage_return) continue;
    // Without a last zero, text that stops early was cut off and has run into the next frame.
    const bool complete = size == declared || size == least || rest[size - 1] == 0;
    return complete ? finish(std::move(head), rest.first(size)) : Scan::noise();
  }
  return Scan::noise();
}

Scan scan_number(Frame head, ByteView rest, size_t declared) {
  const bool may_be_five = declared == 3 && (head.code == operating_time || head.code == co2);
  const size_t most = may_be_five ? 5 : declared;
  for (size_t size = 0; size <= most; ++size) {
    if (size >= rest.size()) return Scan::partial();
    const uint8_t byte = rest[size];
    if (byte == carriage_return && (size == declared || size == most)) {
      return finish(std::move(head), rest.first(size));
    }
    const bool sign = size == 0 && (byte == '+' || byte == '-');
    if (rest[0] == cannot_say ? byte != cannot_say : !is_digit(byte) && !sign) break;
  }
  return Scan::noise();
}

Scan scan_ack(Frame frame, ByteView bytes, size_t length) {
  if (bytes.size() <= length) return Scan::partial();
  if (bytes[length] != carriage_return) return Scan::noise();
  return Scan::whole(length + 1, std::move(frame));
}

Scan scan(ByteView bytes, const ScanContext& /*context*/) {
  if (bytes[0] == '+') return scan_ack({.kind = Frame::Kind::ack}, bytes, 1);
  if (bytes[0] == '-') return scan_ack({.kind = Frame::Kind::refusal}, bytes, 1);

  if (bytes[0] < '0' + ack_length || bytes[0] > '0' + longest) return Scan::noise();
  const ByteView id = bytes.subspan(1, std::min<size_t>(2, bytes.size() - 1));
  if (!std::ranges::all_of(id, is_digit)) return Scan::noise();
  if (bytes.size() < ack_length) return Scan::partial();
  const size_t type = type_letters.find(static_cast<char>(bytes[3]));
  if (type == std::string_view::npos) return Scan::noise();

  Frame head{.kind = static_cast<Frame::Kind>(type),
             .monitor_id = static_cast<uint8_t>((id[0] - '0') * 10 + id[1] - '0')};
  const size_t length = bytes[0] - '0';
  const bool is_ack = head.kind == Frame::Kind::ack || head.kind == Frame::Kind::refusal;
  if (is_ack != (length == ack_length)) return Scan::noise();
  if (is_ack) return scan_ack(std::move(head), bytes, ack_length);

  if (bytes.size() <= header_size) return Scan::partial();
  head.code = bytes[4];
  const auto scan_data = has_selector(*head.code) ? scan_padded : scan_number;
  return scan_data(std::move(head), bytes.subspan(header_size), length - header_size);
}

bool same_selector(const Frame& request, const Frame& report) {
  if (!has_selector(*request.code)) return true;
  if (request.data.empty() || report.data.empty()) return false;
  // A timer's flags share the byte with its number.
  const unsigned mask = request.code == timer ? 0x0F : 0xFF;
  return (request.data[0] & mask) == (report.data[0] & mask);
}

ReplyMatch match_reply(const Frame& request, const Frame& reply) {
  if (reply.kind == Frame::Kind::refusal) return ReplyMatch::refused;
  const bool is_report = reply.kind == Frame::Kind::report;
  const bool answers = request.kind == Frame::Kind::set ? !is_report
                                                        : is_report && reply.code == request.code &&
                                                              same_selector(request, reply);
  return answers ? ReplyMatch::accepted : ReplyMatch::unrelated;
}

std::string usual_report(const Frame& get, bool /*text*/) {
  return "dd*" + std::to_string(get.data.size());
}

std::vector<Frame> answer(const Frame& /*request*/, Frame reply, ReplyStyle style) {
  if (reply.kind != Frame::Kind::report) {
    reply.code.reset();
    if (style.other_acks) reply.monitor_id.reset();
  }
  return {std::move(reply)};
}

}  // namespace
}  // namespace benq

extern constexpr Framing benq_framing{
    .name = "benq",
    .encode = benq::encode,
    .scan = benq::scan,
    .match_reply = benq::match_reply,
    .max_monitor_id = 99,
    .tcp_port = 4660,
    .notation = {.get_data = "30*3", .set_data = "dd*3", .report = benq::usual_report},
    .probe = {.code = 0x6C, .data = "000"},  // Power.
    .panel = {.answer = benq::answer, .report_mirrors_get = true}};

}  // namespace panelfleet::protocol
