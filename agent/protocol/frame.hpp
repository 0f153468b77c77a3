#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace panelfleet::protocol {

using Bytes = std::vector<uint8_t>;
using ByteView = std::span<const uint8_t>;

enum class Framing { benq, qx, a6 };

inline constexpr uint8_t broadcast_id = 0;

// One packet, without its framing.
struct Frame {
  enum class Kind {
    // The 0xA6 framing does not mark which is which: there a parsed request with data is a set.
    get,
    set,
    // Carries data. On the 0xA6 framing also an acknowledgement that repeats the request's code.
    report,
    ack,
    refusal,
    // Sent by a panel unasked.
    alert,
  };

  Kind kind = Kind::get;
  // Absent only from BenQ's bare `+` and `-`.
  std::optional<uint8_t> monitor_id;
  // Absent from replies that do not say what they reply to.
  std::optional<uint8_t> code;
  Bytes data;

  bool operator==(const Frame&) const = default;
};

Bytes encode(Framing framing, const Frame& frame);

// What a frame that arrived means for the request that is waiting.
enum class ReplyMatch {
  // An echo, an alert, another panel's or request's reply, or an ack ahead of a get's report.
  unrelated,
  // The report that a get asked for, or the acknowledgement of a set.
  accepted,
  refused,
};

ReplyMatch match_reply(Framing framing, const Frame& request, const Frame& reply);

// Why the panel refused, in words, as far as the reply says.
std::string refusal_reason(Framing framing, const Frame& reply);

// The silence that the panels need between packets.
std::chrono::milliseconds packet_gap(Framing framing);

// The highest monitor id that the framing can address.
uint8_t max_monitor_id(Framing framing);

// As `A6 01 00`.
std::string to_hex(ByteView bytes);

}  // namespace panelfleet::protocol
