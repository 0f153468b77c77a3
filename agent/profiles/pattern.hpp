#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/expected.hpp"
#include "protocol/framing.hpp"

namespace panelfleet::profiles {

// Where a value sits among a frame's bytes, as in `AC xx 00*3`. profile_file.proto has the
// notation.
struct Pattern {
  // The fixed bytes, the usual ones where any will do, and zeros for the rest.
  protocol::Bytes bytes;
  std::vector<bool> fixed;
  size_t value_at = 0;
  size_t value_size = 0;
  bool digits = false;
  // The value runs to the end of the data.
  bool open_ended = false;
  // Some bytes belong to other settings.
  bool shared = false;

  static Expected<Pattern> parse(std::string_view text);

  bool has_value() const { return value_size > 0 || open_ended; }

  // Whether `data` has this size and every fixed byte. A shared frame need only hold the value.
  bool matches(protocol::ByteView data) const;

  // The value's bytes, if `data` is long enough and has the fixed bytes that come before them.
  std::optional<protocol::ByteView> extract_value(protocol::ByteView data) const;
};

// A pattern that starts with a code.
struct RequestPattern {
  protocol::Code code = 0;
  Pattern data;

  // `default_data` stands in where the text is a lone code.
  static Expected<RequestPattern> parse(const protocol::Notation& notation, std::string_view text,
                                        std::string_view default_data = {});

  protocol::Frame frame(protocol::Frame::Kind kind) const {
    return {.kind = kind, .code = code, .data = data.bytes};
  }
};

}  // namespace panelfleet::profiles
