#pragma once

#include <gmock/gmock.h>

#include <ostream>
#include <vector>

#include "protocol/parser.hpp"
#include "support/bytes.hpp"
#include "support/framings.hpp"

namespace panelfleet::protocol {

using panelfleet::testing::a6;
using panelfleet::testing::benq;
using panelfleet::testing::bytes_of;
using panelfleet::testing::qx;
using enum Frame::Kind;

inline std::ostream& operator<<(std::ostream& out, const Frame& frame) {
  return out << "kind " << static_cast<int>(frame.kind) << " id " << +frame.monitor_id.value_or(0)
             << " code " << +frame.code.value_or(0) << " data " << to_hex(frame.data);
}

inline Frame make(Frame::Kind kind, std::optional<Code> code = {}, std::string_view data = "",
                  std::optional<uint8_t> id = 1) {
  return {.kind = kind, .monitor_id = id, .code = code, .data = bytes_of(data)};
}

struct Sample {
  const Framing& framing;
  std::string bytes;
  Frame frame;
};

// Frames that are written and read the same way.
inline std::vector<Sample> samples() {
  const auto sample = [](const Framing& framing, const char* bytes, Frame frame) {
    return Sample{.framing = framing, .bytes = bytes, .frame = std::move(frame)};
  };
  return {
      sample(benq, "38 30 31 73 24 30 37 36 0D", make(set, 0x24, "'076'")),
      sample(benq, "38 30 31 67 62 30 30 30 0D", make(get, 0x62, "'000'")),
      sample(benq, "38 34 32 72 62 30 36 37 0D", make(report, 0x62, "'067'", 42)),
      sample(benq, "34 30 31 2B 0D", make(ack)),
      sample(benq, "34 30 31 2D 0D", make(refusal)),
      sample(benq, "2B 0D", make(ack, {}, "", {})),
      sample(benq, "2D 0D", make(refusal, {}, "", {})),
      sample(benq, "3A '01rv01786' 0D", make(report, 0x76, "'01786'")),
      sample(benq, "39 '01rq+075' 0D", make(report, 0x71, "'+075'")),
      sample(benq, "3E '01r' E0 71 0D 0D 0D 0D 00 FF 00 00 0D",
             make(report, 0xE0, "71 0D 0D 0D 0D 00 FF 00 00")),
      sample(benq, "3E '01r' E1 01 0A 2B 0D 0D 00*4 0D", make(report, 0xE1, "01 0A 2B 0D 0D 00*4")),
      sample(benq, "3E '01r' E1 07 0D*6 00 00 0D", make(report, 0xE1, "07 0D*6 00 00")),
      sample(benq, "44 '01r' 20 04 '20191122125951' 0D", make(report, 0x20, "04 '20191122125951'")),
      sample(qx, "A8 07 01 00 73 5F 0D 0D", make(set, 0x5F, "0D")),
      sample(qx, "A8 06 0D 00 67 A1 0D", make(get, 0xA1, "", 13)),
      sample(qx, "25 0A 01 00 72 9C 06 09 0D 0F 0D", make(report, 0x9C, "06 09 0D 0F")),
      sample(qx, "25 06 01 00 2B 20 0D", make(ack, 0x20)),
      sample(qx, "25 07 01 00 2B 20 32 0D", make(ack, 0x20, "32")),
      sample(qx, "25 07 01 00 2D 20 02 0D", make(refusal, 0x20, "02")),
      sample(qx, "25 07 01 00 66 37 01 0D", make(alert, 0x37, "01")),
      sample(a6, "A6 01 00 00 00 03 01 19 BC", make(get, 0x19)),
      sample(a6, "A6 01 00 00 00 07 01 AC 09 01 01 00 04", make(set, 0xAC, "09 01 01 00")),
      sample(a6, "21 01 00 00 04 01 00 00 25", make(ack)),
      sample(a6, "21 01 00 00 04 01 00 03 26", make(refusal, {}, "03")),
      sample(a6, "21 01 00 00 04 01 00 04 21", make(refusal, {}, "04")),
      sample(a6, "21 01 00 00 04 01 A8 00 8D", make(report, 0xA8, "00")),
      sample(a6, "21 01 00 00 05 01 45 16 16 61", make(report, 0x45, "16 16")),
  };
}

}  // namespace panelfleet::protocol
