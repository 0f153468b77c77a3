// Texts, addresses and temperatures. Panels only report these; the simulator also writes them.

#include <arpa/inet.h>
#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "core/address.hpp"
#include "core/text.hpp"
#include "profiles/codec.hpp"
#include "profiles/input.hpp"
#include "protocol/framing.hpp"

namespace panelfleet::profiles {
namespace {

class TextCodec : public Codec {
 public:
  void describe(v1::Profile::Setting& description) const override {
    description.set_type(v1::Profile::Setting::TEXT);
  }

  std::optional<Value> read(protocol::ByteView bytes) const override {
    // 0xFF is flash memory that was never written.
    const auto end = std::ranges::find_if(bytes, [](uint8_t c) { return c == 0 || c == 0xFF; });
    std::string text(trim(std::string(bytes.begin(), end)));
    std::ranges::replace_if(text, [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
    return text.empty() ? std::nullopt : std::optional(text_value(text));
  }

  Expected<Value> parse(const Value& input) const override {
    constexpr size_t max_length = 36;
    const std::string text = to_text(input);
    if (text.size() > max_length)
      return fail("{} is over {} characters", quote_input(input), max_length);
    return text_value(text);
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    const size_t size = bytes.size();
    bytes.assign(value.string_value().begin(), value.string_value().end());
    if (size > 0) bytes.resize(size);
  }
};

class DottedCodec final : public TextCodec {
 public:
  std::optional<Value> read(protocol::ByteView bytes) const override {
    if (says_nothing(bytes)) return std::nullopt;
    return text_value(fmt::format("{:02x}", fmt::join(bytes, ".")));
  }

  Expected<Value> parse(const Value& input) const override {
    const auto bytes = bytes_in(to_text(input));
    if (const auto text = bytes ? read(*bytes) : std::nullopt) return TextCodec::parse(*text);
    return fail("{} is not pairs of digits with dots between, such as 04.13.50",
                quote_input(input));
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    const size_t size = bytes.size();
    bytes = bytes_in(value.string_value()).value_or(protocol::Bytes());
    if (size > 0) bytes.resize(size);
  }

 private:
  static std::optional<protocol::Bytes> bytes_in(std::string_view text) {
    protocol::Bytes bytes;
    for (const auto pair : std::views::split(text, '.')) {
      const auto byte = protocol::parse_hex_code({pair.begin(), pair.end()});
      if (!byte) return std::nullopt;
      bytes.push_back(static_cast<uint8_t>(*byte));
    }
    return bytes;
  }
};

class MacCodec final : public TextCodec {
 public:
  std::optional<Value> read(protocol::ByteView bytes) const override {
    Mac mac{};
    std::ranges::copy(bytes, mac.begin());
    if (mac == Mac{} || says_nothing(mac)) return std::nullopt;
    return text_value(to_string(mac));
  }

  Expected<Value> parse(const Value& input) const override {
    const auto mac = parse_mac(input.string_value());
    if (!mac) return std::unexpected(mac.error());
    return text_value(to_string(*mac));
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    std::ranges::copy(parse_mac(value.string_value()).value_or(Mac{}), bytes.begin());
  }
};

class IpAddressCodec final : public TextCodec {
 public:
  std::optional<Value> read(protocol::ByteView bytes) const override {
    return text_value(fmt::format("{}", fmt::join(bytes, ".")));
  }

  Expected<Value> parse(const Value& input) const override {
    in_addr address{};
    if (inet_pton(AF_INET, input.string_value().c_str(), &address) == 1) return input;
    return fail("{} is not an IPv4 address", quote_input(input));
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    inet_pton(AF_INET, value.string_value().c_str(), bytes.data());
  }
};

class TemperaturesCodec final : public Codec {
 public:
  TemperaturesCodec(const Declaration& declaration, IntegerFormat integer)
      : integer_(integer),
        sensor_bytes_(std::max(declaration.sensor_bytes(), 1U)),
        divisor_(std::max(declaration.divisor(), 1U)),
        is_signed_(declaration.is_signed()) {}

  void describe(v1::Profile::Setting& description) const override {
    description.set_type(v1::Profile::Setting::RECORD);
  }

  std::optional<Value> read(protocol::ByteView bytes) const override {
    Value list;
    const size_t size = integer_.digits ? bytes.size() : sensor_bytes_;
    for (; !bytes.empty() && bytes.size() >= size; bytes = bytes.subspan(size)) {
      if (says_nothing(bytes.first(size))) continue;
      const auto units = integer_.read(bytes.first(size));
      if (!units) return std::nullopt;
      const bool negative = is_signed_ && !integer_.digits && *units >= modulus() / 2;
      const int64_t degrees = (negative ? *units - modulus() : *units) / divisor_;
      list.mutable_list_value()->add_values()->set_number_value(static_cast<double>(degrees));
    }
    return list.has_list_value() ? std::optional(list) : std::nullopt;
  }

  Expected<Value> parse(const Value& input) const override {
    constexpr size_t max_sensors = 8;
    const auto items = parse_list(input);
    if (!items) return std::unexpected(items.error());
    if (items->empty() || items->size() > max_sensors) {
      return fail("give 1 to {} temperatures", max_sensors);
    }
    Value list;
    for (const Value& item : *items) {
      const auto degrees = parse_whole_number(item, integer_.digits || is_signed_ ? -99 : 0,
                                              is_signed_ ? INT8_MAX : cannot_say - 1);
      if (!degrees) return std::unexpected(degrees.error());
      list.mutable_list_value()->add_values()->set_number_value(*degrees);
    }
    return list;
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    const auto& sensors = value.list_value().values();
    if (integer_.digits) {
      const auto text = fmt::format(
          "{:+0{}.0f}", sensors[0].number_value() * static_cast<double>(divisor_), bytes.size());
      bytes.assign(text.begin(), text.end());
      return;
    }
    const size_t size = bytes.size();
    bytes.clear();
    for (const Value& sensor : sensors) {
      protocol::Bytes reading(sensor_bytes_);
      integer_.write(static_cast<int64_t>(sensor.number_value()) * divisor_ + modulus(), reading);
      bytes.insert(bytes.end(), reading.begin(), reading.end());
    }
    if (size > 0) bytes.resize(size);
  }

 private:
  int64_t modulus() const { return integer_.max_value(sensor_bytes_) + 1; }

  IntegerFormat integer_;
  size_t sensor_bytes_;
  int64_t divisor_;
  bool is_signed_;
};

}  // namespace

std::unique_ptr<Codec> text_codec() { return std::make_unique<TextCodec>(); }
std::unique_ptr<Codec> dotted_codec() { return std::make_unique<DottedCodec>(); }
std::unique_ptr<Codec> mac_codec() { return std::make_unique<MacCodec>(); }
std::unique_ptr<Codec> ip_address_codec() { return std::make_unique<IpAddressCodec>(); }

std::unique_ptr<Codec> temperatures_codec(const Declaration& declaration, IntegerFormat integer) {
  return std::make_unique<TemperaturesCodec>(declaration, integer);
}

}  // namespace panelfleet::profiles
