#include "protocol/telnet.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace panelfleet::protocol {
namespace telnet {
namespace {

// "Interpret as command", and the commands that follow it.
constexpr uint8_t iac = 0xFF;
constexpr uint8_t dont = 0xFE;
constexpr uint8_t do_option = 0xFD;
constexpr uint8_t will = 0xFB;
constexpr uint8_t parameters_begin = 0xFA;
constexpr uint8_t parameters_end = 0xF0;
constexpr uint8_t lowest_command = 0xEC;

constexpr uint8_t binary = 0;
constexpr uint8_t no_go_ahead = 3;
// Also echo, status, terminal type, window size, line mode, and RFC 2217's port control. The first
// byte of a reply must not be among them.
constexpr std::array<uint8_t, 8> opening_options{binary, 1, no_go_ahead, 5, 24, 31, 34, 44};

bool is_verb(uint8_t byte) { return byte >= will && byte <= dont; }

bool may_open(ByteView first) {
  return first[0] == iac && (first.size() < 2 || is_verb(first[1])) &&
         (first.size() < 3 || std::ranges::count(opening_options, first[2]) > 0);
}

void say(Bytes& answer, uint8_t verb, uint8_t option) {
  for (const uint8_t byte : {iac, verb, option}) answer.push_back(byte);
}

}  // namespace
}  // namespace telnet

Decoded Telnet::decode(ByteView bytes) {
  Decoded out;
  for (const uint8_t byte : bytes) {
    switch (dialect_) {
      case Dialect::unknown:
        recognize(byte, out);
        break;
      case Dialect::raw:
        out.data.push_back(byte);
        break;
      case Dialect::telnet:
        take(byte, out);
        break;
    }
  }
  return out;
}

Bytes Telnet::encode(ByteView data) const {
  if (!spoken()) return {data.begin(), data.end()};
  Bytes bytes;
  for (const uint8_t byte : data) {
    bytes.push_back(byte);
    if (byte == telnet::iac) bytes.push_back(byte);
    if (byte == '\r' && ours_.binary != Agreement::yes) bytes.push_back(0);
  }
  return bytes;
}

bool Telnet::settled() const {
  if (!spoken()) return dialect_ == Dialect::raw;
  return ours_.binary != Agreement::asked && theirs_.binary != Agreement::asked;
}

void Telnet::recognize(uint8_t byte, Decoded& out) {
  first_bytes_.push_back(byte);
  if (!telnet::may_open(first_bytes_)) {
    dialect_ = Dialect::raw;
    out.data = std::exchange(first_bytes_, {});
  } else if (first_bytes_.size() == 3) {
    dialect_ = Dialect::telnet;
    for (Side* side : {&ours_, &theirs_}) {
      side->binary = Agreement::asked;
      telnet::say(out.answer, side->agree, telnet::binary);
    }
    negotiate(first_bytes_[1], first_bytes_[2], out.answer);
  }
}

void Telnet::take(uint8_t byte, Decoded& out) {
  switch (std::exchange(expect_, Expect::data)) {
    case Expect::data_after_cr:
      if (byte == 0) break;
      [[fallthrough]];
    case Expect::data:
      if (byte == telnet::iac) {
        expect_ = Expect::command;
        break;
      }
      out.data.push_back(byte);
      if (byte == '\r' && theirs_.binary != Agreement::yes) expect_ = Expect::data_after_cr;
      break;
    case Expect::command:
      take_command(byte, out);
      break;
    case Expect::option:
      negotiate(verb_, byte, out.answer);
      break;
    case Expect::parameter:
      expect_ = byte == telnet::iac ? Expect::parameter_command : Expect::parameter;
      break;
    case Expect::parameter_command:
      if (byte != telnet::parameters_end) expect_ = Expect::parameter;
      break;
  }
}

void Telnet::take_command(uint8_t byte, Decoded& out) {
  if (byte == telnet::iac) {
    out.data.push_back(byte);
  } else if (telnet::is_verb(byte)) {
    verb_ = byte;
    expect_ = Expect::option;
  } else if (byte == telnet::parameters_begin) {
    expect_ = Expect::parameter;
  } else if (byte < telnet::lowest_command) {
    // Telnet has no such command, so what looked like its opening was noise on a raw line.
    dialect_ = Dialect::raw;
    out.data.push_back(telnet::iac);
    out.data.push_back(byte);
  }
}

// Only a change is answered, or the two ends would answer each other for ever (RFC 1143).
void Telnet::negotiate(uint8_t verb, uint8_t option, Bytes& answer) {
  Side& side = verb >= telnet::do_option ? ours_ : theirs_;
  const bool wanted = verb == telnet::do_option || verb == telnet::will;
  if (option != telnet::binary && option != telnet::no_go_ahead) {
    if (wanted) telnet::say(answer, side.refuse, option);
    return;
  }
  Agreement& agreement = option == telnet::binary ? side.binary : side.no_go_ahead;
  const Agreement before = std::exchange(agreement, wanted ? Agreement::yes : Agreement::no);
  if (before != agreement && before != Agreement::asked) {
    telnet::say(answer, wanted ? side.agree : side.refuse, option);
  }
}

}  // namespace panelfleet::protocol
