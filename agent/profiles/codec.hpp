#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/expected.hpp"
#include "core/value.hpp"
#include "panelfleet/v1/profile.pb.h"
#include "panelfleet/v1/profile_file.pb.h"
#include "protocol/frame.hpp"

namespace panelfleet::profiles {

using Declaration = v1::ProfileFile::Setting;

// What a panel fills a value with when it has none to give, as in standby.
inline constexpr uint8_t cannot_say = 0xFF;

inline bool says_nothing(protocol::ByteView bytes) {
  return std::ranges::all_of(bytes, [](uint8_t byte) { return byte == cannot_say; });
}

inline constexpr size_t max_number_bytes = 4;

// Its code, if it has one, and then the others by which it is reported.
std::vector<uint32_t> codes_of(const v1::ProfileFile::Option& option);

// Turns the values of one type into the value's bytes in a frame, and back.
class Codec {
 public:
  virtual ~Codec() = default;

  // Fills in the type, and the range, options or fields.
  virtual void describe(v1::Profile::Setting& description) const = 0;

  virtual std::optional<Value> read(protocol::ByteView bytes) const = 0;

  // Checks a user's value, and gives it the form that `read` does.
  virtual Expected<Value> parse(const Value& input) const = 0;

  // Replaces `bytes`, which come in at the pattern's size, with a value from `parse`.
  virtual void write(const Value& value, protocol::Bytes& bytes) const = 0;

  // As `write`, but for a report.
  virtual void write_report(const Value& value, protocol::Bytes& bytes) const {
    write(value, bytes);
  }
};

// For a value that is on or off.
class BooleanCodec : public Codec {
 public:
  void describe(v1::Profile::Setting& description) const override;
  Expected<Value> parse(const Value& input) const override;
};

// How a whole number stands in a frame: as bytes, as decimal digits, or as one bit.
struct IntegerFormat {
  bool digits = false;
  std::optional<uint32_t> bit;

  std::optional<int64_t> read(protocol::ByteView bytes) const;
  void write(int64_t number, protocol::Bytes& bytes) const;
  // The greatest number that fits `size` bytes.
  int64_t max_value(size_t size) const;
};

std::unique_ptr<Codec> number_codec(const Declaration& declaration, IntegerFormat integer);
std::unique_ptr<Codec> switch_codec(const Declaration& declaration, IntegerFormat integer);
std::unique_ptr<Codec> code_list_codec(const Declaration& declaration);
std::unique_ptr<Codec> choice_codec(const Declaration& declaration, IntegerFormat integer);
std::unique_ptr<Codec> action_codec();

std::unique_ptr<Codec> text_codec();
std::unique_ptr<Codec> dotted_codec();
std::unique_ptr<Codec> mac_codec();
std::unique_ptr<Codec> ip_address_codec();
std::unique_ptr<Codec> temperatures_codec(const Declaration& declaration, IntegerFormat integer);

std::unique_ptr<Codec> timer_codec(const Declaration& declaration, const Declaration* source);
std::unique_ptr<Codec> volume_limits_codec(const Declaration& declaration);
std::unique_ptr<Codec> hot_key_codec(const Declaration& declaration);
std::unique_ptr<Codec> hot_keys_codec();

}  // namespace panelfleet::profiles
