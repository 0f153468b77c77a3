#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace panelfleet::protocol {

using Bytes = std::vector<uint8_t>;
using ByteView = std::span<const uint8_t>;

// Names a command. Each framing packs its own keys into it.
using Code = uint16_t;

inline constexpr uint8_t carriage_return = 0x0D;

// One packet, without its framing.
struct Frame {
  enum class Kind : uint8_t {
    // Where a framing does not mark which is which, a parsed request with data is a set.
    get,
    set,
    // Carries data. In some framings also an acknowledgement that repeats the request's code.
    report,
    ack,
    refusal,
    // Sent by a panel unasked.
    alert,
  };

  Kind kind = Kind::get;
  // Absent from replies that do not say who sent them.
  std::optional<uint8_t> monitor_id;
  // Which of the framing's `variants` it is written in.
  uint8_t variant = 0;
  // Absent from replies that do not say what they reply to.
  std::optional<Code> code;
  Bytes data;

  bool operator==(const Frame&) const = default;
};

// What a layer beneath the frames, such as telnet or TLS, makes of some bytes.
struct Decoded {
  // For the parser.
  Bytes data;
  // To be written to the other end as it is.
  Bytes answer;
};

inline bool is_request(const Frame& frame) {
  return frame.kind == Frame::Kind::get || frame.kind == Frame::Kind::set;
}

inline Bytes to_bytes(ByteView view) { return {view.begin(), view.end()}; }

// The checksum of several framings.
uint8_t xor_of(ByteView bytes);

// As `A6 01 00`.
std::string to_hex(ByteView bytes);

}  // namespace panelfleet::protocol
