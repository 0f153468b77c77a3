#pragma once

#include <chrono>
#include <string_view>

#include "protocol/frame.hpp"

namespace panelfleet::protocol {

// What the reader of a stream knows beyond its bytes. Some framings cannot be read without it.
struct ScanContext {
  // The request that the reader sent last. Null at the panels' end.
  const Frame* request = nullptr;
  uint8_t variant = 0;

  static ScanContext after(const Frame& sent) {
    return {.request = &sent, .variant = sent.variant};
  }
};

// What stands at the start of some bytes. More bytes never change a `noise` or a `whole`, which is
// why the way a stream is split cannot matter.
struct Scan {
  enum class Found { noise, partial, whole };

  Found found = Found::noise;
  size_t size = 0;
  Frame frame;

  static Scan noise() { return {}; }
  static Scan partial() { return {.found = Found::partial}; }
  static Scan whole(size_t size, Frame frame) {
    return {.found = Found::whole, .size = size, .frame = std::move(frame)};
  }
};

// What a frame that arrived means for the request that is waiting.
enum class ReplyMatch {
  // An echo, an alert, another panel's or request's reply, or an ack ahead of a get's report.
  unrelated,
  // The report that a get asked for, or the acknowledgement of a set.
  accepted,
  refused,
};

// Two hex digits.
std::optional<Code> parse_hex_code(std::string_view word);
// One byte, or for a text all of them.
std::string byte_report(const Frame& get, bool text);

// How a profile file writes a framing's commands. The patterns are those of profile_file.proto.
struct Notation {
  // Reads the first word of a `get` or a `set`.
  std::optional<Code> (*parse_code)(std::string_view word) = parse_hex_code;
  std::string_view code_form = "two hex digits";
  // What follows a lone code in a get, and in a set.
  std::string_view get_data;
  std::string_view set_data = "xx";
  // The pattern of a report for which the file gives none.
  std::string (*report)(const Frame& get, bool text) = byte_report;
};

// Ways in which the panels of one framing differ in their replies.
struct ReplyStyle {
  // The simulator's fault of this name.
  bool other_acks = false;
  // The profile's field of this name.
  bool ack_repeats_code = false;
};

// The panels' side of the wire, for the simulator. Its figures are the manual's, and put the
// agent's own to the test.
struct PanelSide {
  // What a panel sends to make `reply`: a report with its data, an ack or a refusal, which comes
  // with the panel's id and the request's code and variant.
  std::vector<Frame> (*answer)(const Frame& request, Frame reply, ReplyStyle style);
  // A report is its get with the value filled in, and has that length.
  bool report_mirrors_get = false;
  // A packet that comes within this time of the last is dropped. Zero for none.
  std::chrono::milliseconds min_packet_gap{};
  // The LAN port closes a connection that is idle for this long. Zero for never.
  std::chrono::minutes idle_limit{};
};

// A get that changes nothing on a panel of any framing, and that all of this one answer or refuse.
struct ProbeRead {
  Code code = 0;
  std::string_view data;
  // Sent first, to end what another framing's probe has left in a panel's buffer.
  std::string_view preamble;
};

// The words of a LAN port that can be switched to TLS with a PIN. It sends `greeting`, takes a
// handshake and the PIN's digits, and gives one of the three verdicts.
struct PinLogin {
  std::string_view greeting;
  std::string_view accepted;
  std::string_view wrong;
  std::string_view blocked;
};

// All that differs between the makers' protocols. Each is one file, and a line in framings.def.
struct Framing {
  std::string_view name;

  // Of requests and replies alike, with or without an id or a code.
  Bytes (*encode)(const Frame& frame);
  // `bytes` is not empty.
  Scan (*scan)(ByteView bytes, const ScanContext& context);
  // `reply` is a report, an ack or a refusal from the panel that was asked. It may have been
  // scanned after an earlier request.
  ReplyMatch (*match_reply)(const Frame& request, const Frame& reply);
  // What the first byte of a refusal's data means. Null, or empty, if the manuals do not say.
  std::string_view (*error_text)(uint8_t error) = nullptr;
  // A request says whether it is a get or a set.
  bool marks_gets = true;
  // How many ways there are to write a frame, of which each panel takes one. The line finds out
  // which by its pings, and until then uses the first, which must harm no panel of another.
  uint8_t variants = 1;

  // The lowest is the default.
  uint8_t min_monitor_id = 1;
  uint8_t max_monitor_id = 255;
  uint8_t broadcast_id = 0;

  // The silence that the panels need between packets.
  std::chrono::milliseconds packet_gap{};
  uint16_t tcp_port = 0;
  uint32_t baud = 9600;
  // The LAN port sends all replies to its newest connection, and leaves older ones open and deaf.
  bool newest_connection_wins = false;
  const PinLogin* pin_login = nullptr;

  Notation notation;
  ProbeRead probe;
  PanelSide panel;

  bool operator==(const Framing& other) const { return name == other.name; }
};

// In the order of framings.def.
std::span<const Framing* const> framings();
// Null if there is none of this name.
const Framing* find_framing(std::string_view name);

inline Bytes encode(const Framing& framing, const Frame& frame) { return framing.encode(frame); }

ReplyMatch match_reply(const Framing& framing, const Frame& request, const Frame& reply);

// Why the panel refused, in words, as far as the reply says.
std::string refusal_reason(const Framing& framing, const Frame& reply);

// Without a monitor id.
Frame probe_request(const Framing& framing);

// The rate of a serial line for which the user gave `baud`, or 0 for none.
inline uint32_t baud_or_usual(const Framing& framing, uint32_t baud) {
  return baud == 0 ? framing.baud : baud;
}

}  // namespace panelfleet::protocol
