// Sharp/NEC external control: SOH, '0', destination, source, type, length, STX, body, ETX, check
// byte, CR. Length and body are in hex digits. The check byte may equal CR or SOH, so a frame is
// cut by its length.
//
// A frame is about a parameter, whose 16 bits are its code, or it is a command, whose code is its
// first byte on `command_page`. A reply gets the code of its request.

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "protocol/framing.hpp"

namespace panelfleet::protocol {
namespace nec {
namespace {

constexpr uint8_t soh = 0x01;
constexpr uint8_t stx = 0x02;
constexpr uint8_t etx = 0x03;
constexpr uint8_t controller = '0';
constexpr uint8_t all_panels = '*';
constexpr uint8_t address_of_id_0 = 0x40;
constexpr uint8_t max_id = 100;
// Up to and including STX, and from ETX on.
constexpr size_t header_size = 8;
constexpr size_t trailer_size = 3;

constexpr uint8_t type_command = 'A';
constexpr uint8_t type_command_reply = 'B';
constexpr uint8_t type_get = 'C';
constexpr uint8_t type_get_reply = 'D';
constexpr uint8_t type_set = 'E';
constexpr uint8_t type_set_reply = 'F';

constexpr uint8_t done = 0x00;
constexpr uint8_t unsupported = 0x01;
constexpr uint8_t null_message = 0xBE;

constexpr Code command_page = 0xFF00;
constexpr uint8_t read_power = 0x01;
constexpr uint8_t save_settings = 0x0C;
// A command's first byte, and that of its report. Other replies begin with a result.
constexpr std::array<std::pair<uint8_t, uint8_t>, 4> report_bytes{
    {{read_power, 0x02}, {0xB1, 0xA1}, {0xC2, 0xC3}, {0xCA, 0xCB}}};

constexpr Code command(uint8_t byte) { return command_page | byte; }
constexpr bool is_command(Code code) { return code >= command_page; }
constexpr uint8_t high(Code code) { return static_cast<uint8_t>(code >> 8); }
constexpr uint8_t low(Code code) { return static_cast<uint8_t>(code); }

// A frame between its header and its check byte, with the body in binary.
struct Message {
  uint8_t type = 0;
  Bytes body;
};

Bytes joined(Bytes head, ByteView tail) {
  head.insert(head.end(), tail.begin(), tail.end());
  return head;
}

// Whether the hex digits end after this much of a body. The firmware's version is in plain text.
bool text_follows(ByteView body) { return body.size() == 4 && body[0] == 0xCB && body[1] == 0x02; }

// The panel takes only capitals.
Bytes spell(ByteView body) {
  Bytes text;
  for (size_t i = 0; i < body.size(); ++i) {
    if (text_follows(body.first(i))) return joined(std::move(text), body.subspan(i));
    fmt::format_to(std::back_inserter(text), "{:02X}", body[i]);
  }
  return text;
}

std::optional<Bytes> unspell(ByteView text) {
  Bytes body;
  for (; !text.empty() && !text_follows(body); text = text.subspan(2)) {
    const auto byte = text.size() < 2 ? std::nullopt
                                      : parse_hex_code(std::string(text.begin(), text.begin() + 2));
    if (!byte) return std::nullopt;
    body.push_back(low(*byte));
  }
  return joined(std::move(body), text);
}

// Refusals come in several forms, so after its result a refusal's data holds the whole message.
Frame refusal_of(std::optional<Code> code, uint8_t result, const Message& message) {
  return {.kind = Frame::Kind::refusal,
          .code = code,
          .data = joined({result, message.type}, message.body)};
}

Message command_message(const Frame& frame, uint8_t byte) {
  if (is_request(frame)) return {.type = type_command, .body = joined({byte}, frame.data)};
  Bytes head{done, byte};
  const auto* known = std::ranges::find(report_bytes, byte, &std::pair<uint8_t, uint8_t>::first);
  if (frame.kind == Frame::Kind::report && known != report_bytes.end()) {
    head = byte == read_power ? Bytes{known->second, done} : Bytes{known->second};
  }
  return {.type = type_command_reply, .body = joined(std::move(head), frame.data)};
}

Message message_of(const Frame& frame) {
  using enum Frame::Kind;
  if (frame.kind == refusal) {
    if (frame.data.size() < 2) return {.type = type_command_reply, .body = {null_message}};
    return {.type = frame.data[1], .body = to_bytes(ByteView(frame.data).subspan(2))};
  }
  const Code code = frame.code.value_or(command(save_settings));
  if (is_command(code)) return command_message(frame, low(code));
  const Bytes body = joined({high(code), low(code)}, frame.data);
  if (is_request(frame)) return {.type = frame.kind == get ? type_get : type_set, .body = body};
  return {.type = frame.kind == ack ? type_set_reply : type_get_reply,
          .body = joined({done}, body)};
}

Bytes encode(const Frame& frame) {
  const Message message = message_of(frame);
  const Bytes text = spell(message.body);
  const uint8_t id = frame.monitor_id.value_or(1);
  const uint8_t panel = id == 0 ? all_panels : static_cast<uint8_t>(address_of_id_0 + id);
  const bool request = is_request(frame);

  Bytes bytes{soh, '0', request ? panel : controller, request ? controller : panel, message.type};
  fmt::format_to(std::back_inserter(bytes), "{:02X}", text.size() + 2);
  bytes.push_back(stx);
  bytes = joined(std::move(bytes), text);
  bytes.push_back(etx);
  bytes.push_back(xor_of(ByteView(bytes).subspan(1)));
  bytes.push_back(carriage_return);
  return bytes;
}

std::optional<Frame> command_reply_of(const Message& message) {
  const ByteView body = message.body;
  if (body[0] == null_message) return refusal_of(std::nullopt, null_message, message);
  if (body.size() < 2) return std::nullopt;
  const auto* known =
      std::ranges::find(report_bytes, body[0], &std::pair<uint8_t, uint8_t>::second);
  if (known == report_bytes.end()) {
    if (body[0] != done) return refusal_of(command(body[1]), body[0], message);
    return Frame{
        .kind = Frame::Kind::ack, .code = command(body[1]), .data = to_bytes(body.subspan(2))};
  }
  const Code code = command(known->first);
  const bool has_result = known->first == read_power;
  if (has_result && body[1] != done) return refusal_of(code, body[1], message);
  return Frame{.kind = Frame::Kind::report,
               .code = code,
               .data = to_bytes(body.subspan(has_result ? 2 : 1))};
}

// `message` has a body.
std::optional<Frame> frame_of(const Message& message) {
  using enum Frame::Kind;
  ByteView body = message.body;
  if (message.type == type_command_reply) return command_reply_of(message);
  if (message.type == type_command) {
    return Frame{.kind = body.size() > 1 ? set : get,
                 .code = command(body[0]),
                 .data = to_bytes(body.subspan(1))};
  }
  const bool is_reply = message.type == type_get_reply || message.type == type_set_reply;
  const uint8_t result = is_reply ? body[0] : done;
  if (is_reply) body = body.subspan(1);
  if (body.size() < 2) return std::nullopt;
  const auto code = static_cast<Code>(body[0] << 8 | body[1]);
  if (is_command(code)) return std::nullopt;
  if (result != done) return refusal_of(code, result, message);
  constexpr std::array kinds{get, report, set, ack};
  return Frame{
      .kind = kinds.at(message.type - type_get), .code = code, .data = to_bytes(body.subspan(2))};
}

// Nothing for a group's address.
std::optional<uint8_t> id_at(uint8_t address) {
  if (address == all_panels) return 0;
  if (address <= address_of_id_0 || address > address_of_id_0 + max_id) return std::nullopt;
  return static_cast<uint8_t>(address - address_of_id_0);
}

Scan scan(ByteView bytes, const ScanContext& /*context*/) {
  if (bytes[0] != soh) return Scan::noise();
  if (bytes.size() < header_size) return Scan::partial();

  const uint8_t type = bytes[4];
  const bool request = type == type_command || type == type_get || type == type_set;
  const auto id = id_at(bytes[request ? 2 : 3]);
  // It counts STX and ETX too.
  const size_t length = parse_hex_code(std::string(&bytes[5], &bytes[7])).value_or(0);
  if (bytes[1] != '0' || !id || bytes[request ? 3 : 2] != controller || type < type_command ||
      type > type_set_reply || length <= 2 || bytes[7] != stx) {
    return Scan::noise();
  }
  const size_t size = header_size + length - 2 + trailer_size;
  if (bytes.size() < size) return Scan::partial();
  if (bytes[size - 3] != etx || xor_of(bytes.subspan(1, size - 2)) != 0 ||
      bytes[size - 1] != carriage_return) {
    return Scan::noise();
  }

  auto body = unspell(bytes.subspan(header_size, length - 2));
  auto frame = body ? frame_of({.type = type, .body = std::move(*body)}) : std::nullopt;
  if (!frame) return Scan::noise();
  frame->monitor_id = id;
  return Scan::whole(size, std::move(*frame));
}

ReplyMatch match_reply(const Frame& request, const Frame& reply) {
  using enum Frame::Kind;
  // The null message does not say what it refuses.
  if (reply.code && reply.code != request.code) return ReplyMatch::unrelated;
  if (reply.kind == refusal) return ReplyMatch::refused;
  bool fits = (reply.kind == ack) == (request.kind == set);
  // Many commands share their first byte, and a reply repeats the second.
  if (is_command(request.code.value_or(0)) && !request.data.empty()) {
    fits = !reply.data.empty() && reply.data.front() == request.data.front() &&
           (reply.kind == report || request.kind == set);
  }
  return fits && reply.code ? ReplyMatch::accepted : ReplyMatch::unrelated;
}

std::string_view error_text(uint8_t error) {
  if (error == null_message) return "it is busy, or did not understand the request";
  return error == unsupported ? "this model does not support it, or not in this state" : "";
}

std::optional<Code> parse_code(std::string_view word) {
  if (word.starts_with('@')) return parse_hex_code(word.substr(1)).transform(command);
  if (word.size() != 4) return std::nullopt;
  const auto page = parse_hex_code(word.substr(0, 2));
  const auto code = parse_hex_code(word.substr(2));
  if (!page || !code || *page == high(command_page)) return std::nullopt;
  return static_cast<Code>(*page << 8 | *code);
}

// A parameter's value comes after its kind and its maximum, which differ by model.
std::string report(const Frame& get, bool /*text*/) {
  return is_command(get.code.value_or(0)) ? to_hex(get.data) + " xx*" : "?00 ?00 ?64 xx xx";
}

std::vector<Frame> answer(const Frame& request, Frame reply, ReplyStyle /*style*/) {
  using enum Frame::Kind;
  const Code code = request.code.value_or(0);
  if (reply.kind == ack) {
    reply.data = is_command(code) ? request.data : joined({0x00, 0x00, 0xFF}, request.data);
  } else if (reply.kind == refusal && !is_command(code)) {
    const Message message{.type = request.kind == set ? type_set_reply : type_get_reply,
                          .body = {unsupported, high(code), low(code), 0, 0, 0, 0, 0}};
    reply.data = refusal_of(code, unsupported, message).data;
  }
  return {std::move(reply)};
}

}  // namespace
}  // namespace nec

extern constexpr Framing nec_framing{
    .name = "nec",
    .encode = nec::encode,
    .scan = nec::scan,
    .match_reply = nec::match_reply,
    .error_text = nec::error_text,
    .marks_gets = false,
    .max_monitor_id = nec::max_id,
    // Several manuals ask for more than 600 ms.
    .packet_gap = std::chrono::milliseconds(610),
    .tcp_port = 7142,
    .notation = {.parse_code = nec::parse_code,
                 .code_form = "a parameter such as 0062, or @ and a command's first byte",
                 .set_data = "xx xx",
                 .report = nec::report},
    .probe = {.code = nec::command(nec::read_power), .data = "\xD6"},
    .panel = {.answer = nec::answer, .idle_limit = std::chrono::minutes(15)}};

}  // namespace panelfleet::protocol
