// LG signage, in ASCII with id and data in hex. A request is `ka 01 ff` and CR, where ff asks for
// the value. Its reply is `a 01 OK01x` or `a 01 NG00x`, which repeats only the second letter.

#include <fmt/format.h>

#include <algorithm>

#include "protocol/framing.hpp"

namespace panelfleet::protocol {
namespace lg {
namespace {

constexpr uint8_t ask = 0xFF;
constexpr size_t max_id_digits = 4;
constexpr size_t max_data_bytes = 40;

constexpr Code command(char first, char second) { return static_cast<Code>(first << 8 | second); }
constexpr char first_letter(Code code) { return static_cast<char>(code >> 8); }
constexpr char second_letter(Code code) { return static_cast<char>(code & 0xFF); }

constexpr Code power = command('k', 'a');
// The one command that is answered in plain text.
constexpr Code serial_number = command('f', 'y');

constexpr Code reply_code(Code request) {
  return request == serial_number ? request : command(0, second_letter(request));
}

// Their first byte of data is a sub-command, which the reply repeats.
bool has_subcommand(Code code) { return code == command('s', 'v') || code == command('s', 'n'); }

bool is_letter(char c) { return c >= 'a' && c <= 'z'; }
bool is_hex(char c) { return std::string_view("0123456789abcdefABCDEF").contains(c); }
bool is_text(char c) { return c > ' ' && c <= '~' && c != 'x'; }
bool is_padding(char c) { return c == ' ' || c == '\0'; }

// An odd digit at the front is a byte of its own.
Bytes from_hex(std::string_view digits) {
  const std::string even = std::string(digits.size() % 2, '0').append(digits);
  Bytes bytes;
  for (size_t at = 0; at < even.size(); at += 2) {
    bytes.push_back(static_cast<uint8_t>(parse_hex_code(even.substr(at, 2)).value_or(0)));
  }
  return bytes;
}

Bytes encode(const Frame& frame) {
  const Code code = frame.code.value_or(power);
  const uint8_t id = frame.monitor_id.value_or(1);
  std::string text;
  if (is_request(frame)) {
    text = fmt::format("{}{} {:02x} {:02x}\r", first_letter(code), second_letter(code), id,
                       fmt::join(frame.data, " "));
  } else {
    const bool refused = frame.kind == Frame::Kind::refusal;
    const std::string data = code == serial_number && !refused
                                 ? std::string(frame.data.begin(), frame.data.end())
                                 : fmt::format("{:02x}", fmt::join(frame.data, ""));
    text = fmt::format("{} {:02x} {}{}x", second_letter(code), id, refused ? "NG" : "OK", data);
  }
  return {text.begin(), text.end()};
}

// Reads from the front of some bytes, and notes whether it wanted more than there are.
class Reader {
 public:
  explicit Reader(ByteView bytes)
      : text_(reinterpret_cast<const char*>(bytes.data()), bytes.size()) {}

  bool skip(std::string_view word) {
    const std::string_view rest = text_.substr(at_);
    ran_out_ |= rest.size() < word.size() && word.starts_with(rest);
    if (!rest.starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  std::string_view take(bool (*fits)(char), size_t most) {
    const size_t start = at_;
    while (at_ < text_.size() && at_ - start < most && fits(text_[at_])) ++at_;
    ran_out_ |= at_ == text_.size();
    return text_.substr(start, at_ - start);
  }

  Scan found(Frame frame) const { return Scan::whole(at_, std::move(frame)); }
  Scan failed() const { return ran_out_ ? Scan::partial() : Scan::noise(); }

 private:
  std::string_view text_;
  size_t at_ = 0;
  bool ran_out_ = false;
};

// Nothing for the ids above 255 that some models allow.
std::optional<uint8_t> take_id(Reader& reader) {
  const Bytes id = from_hex(reader.take(is_hex, max_id_digits));
  if (id.empty() || (id.size() > 1 && id.front() != 0)) return std::nullopt;
  return id.back();
}

Scan scan_request(Reader& reader, Frame frame) {
  do {
    const Bytes byte = from_hex(reader.take(is_hex, 2));
    if (byte.empty()) return reader.failed();
    frame.data.push_back(byte.front());
  } while (frame.data.size() < max_data_bytes && reader.skip(" "));
  frame.kind = frame.data.back() == ask ? Frame::Kind::get : Frame::Kind::set;
  return reader.skip("\r") ? reader.found(std::move(frame)) : reader.failed();
}

Scan scan_reply(Reader& reader, Frame frame) {
  if (reader.skip("NG")) {
    frame.kind = Frame::Kind::refusal;
    const std::string_view data = reader.take(is_text, 2 * max_data_bytes);
    if (std::ranges::all_of(data, is_hex)) frame.data = from_hex(data);
  } else if (reader.skip("OK")) {
    if (frame.code == serial_number) {
      const std::string_view text = reader.take(is_text, max_data_bytes);
      frame.data.assign(text.begin(), text.end());
      reader.take(is_padding, max_data_bytes);
    } else {
      frame.data = from_hex(reader.take(is_hex, 2 * max_data_bytes));
    }
    frame.kind = Frame::Kind::report;
  } else {
    return reader.failed();
  }
  return reader.skip("x") ? reader.found(std::move(frame)) : reader.failed();
}

Scan scan(ByteView bytes, const ScanContext& context) {
  Reader reader(bytes);
  const std::string_view letters = reader.take(is_letter, 2);
  if (letters.empty() || !reader.skip(" ")) return reader.failed();
  const auto id = take_id(reader);
  if (!id || !reader.skip(" ")) return reader.failed();

  if (letters.size() == 2) {
    return scan_request(reader, {.monitor_id = id, .code = command(letters[0], letters[1])});
  }
  // A serial number may look like hex, so only the request tells which it is.
  const bool in_text = letters[0] == second_letter(serial_number) && context.request != nullptr &&
                       context.request->code == serial_number;
  return scan_reply(reader,
                    {.monitor_id = id, .code = in_text ? serial_number : command(0, letters[0])});
}

// Tells apart what can be told among the replies that share a letter. The rest is up to the line,
// which lets no stale reply come near a request.
bool fits(const Frame& request, Code code, const Bytes& data) {
  if (has_subcommand(code)) {
    return data.size() > 1 && !request.data.empty() && data.front() == request.data.front();
  }
  const bool of_subcommand = data.size() == 2 && has_subcommand(command('s', second_letter(code)));
  return !of_subcommand && (!data.empty() || request.kind == Frame::Kind::set);
}

ReplyMatch match_reply(const Frame& request, const Frame& reply) {
  const Code code = request.code.value_or(0);
  if (reply.code != reply_code(code)) return ReplyMatch::unrelated;
  if (reply.kind == Frame::Kind::refusal) return ReplyMatch::refused;
  return fits(request, code, reply.data) ? ReplyMatch::accepted : ReplyMatch::unrelated;
}

std::optional<Code> parse_code(std::string_view word) {
  if (word.size() != 2 || !std::ranges::all_of(word, is_letter)) return std::nullopt;
  return command(word[0], word[1]);
}

std::string report(const Frame& get, bool text) {
  const bool repeats = has_subcommand(get.code.value_or(0)) && !get.data.empty();
  return (repeats ? to_hex(ByteView(get.data).first(1)) + " " : "") + byte_report(get, text);
}

std::vector<Frame> answer(const Frame& request, Frame reply, ReplyStyle /*style*/) {
  reply.code = reply_code(request.code.value_or(0));
  if (reply.kind != Frame::Kind::report) reply.data = request.data;
  return {std::move(reply)};
}

}  // namespace
}  // namespace lg

extern constexpr Framing lg_framing{.name = "lg",
                                    .encode = lg::encode,
                                    .scan = lg::scan,
                                    .match_reply = lg::match_reply,
                                    // To some commands, such as `mc`, ff is a value.
                                    .marks_gets = false,
                                    // The least that public drivers leave.
                                    .packet_gap = std::chrono::milliseconds(150),
                                    .tcp_port = 9761,
                                    .notation = {.parse_code = lg::parse_code,
                                                 .code_form = "two small letters, such as ka",
                                                 .get_data = "FF",
                                                 .report = lg::report},
                                    .probe = {.code = lg::power, .data = "\xFF", .preamble = "\r"},
                                    .panel = {.answer = lg::answer}};

}  // namespace panelfleet::protocol
