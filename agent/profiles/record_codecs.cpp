// iiyama's volume limits and the QX's hot keys.

#include <algorithm>

#include "profiles/codec.hpp"
#include "profiles/input.hpp"

namespace panelfleet::profiles {
namespace {

class VolumeLimitsCodec final : public Codec {
 public:
  explicit VolumeLimitsCodec(int max_volume) : max_volume_(max_volume) {}

  void describe(v1::Profile::Setting& description) const override {
    description.set_type(v1::Profile::Setting::RECORD);
    description.mutable_fields()->Assign(fields_.begin(), fields_.end());
    description.set_min(0);
    description.set_max(max_volume_);
  }

  std::optional<Value> read(protocol::ByteView bytes) const override {
    if (max_volume_ < cannot_say && std::ranges::count(bytes, cannot_say) > 0) return std::nullopt;
    Values limits;
    for (size_t i = 0; i < fields_.size(); ++i) limits[fields_[i]] = number_value(bytes[i]);
    return record_value(limits);
  }

  Expected<Value> parse(const Value& input) const override {
    const auto limits = parse_record(input, fields_);
    if (!limits) return std::unexpected(limits.error());
    protocol::Bytes bytes;
    for (const std::string& field : fields_) {
      if (!limits->contains(field))
        return fail("{} is missing; give min, max and switch_on", field);
      const auto volume = parse_whole_number(limits->at(field), 0, max_volume_);
      if (!volume) return fail("{}: {}", field, volume.error());
      bytes.push_back(static_cast<uint8_t>(*volume));
    }
    if (bytes[2] < bytes[0] || bytes[2] > bytes[1])
      return fail("switch_on must be from min to max");
    return *read(bytes);
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    for (size_t i = 0; i < fields_.size(); ++i) {
      bytes[i] = static_cast<uint8_t>(value.struct_value().fields().at(fields_[i]).number_value());
    }
  }

 private:
  int max_volume_;
  std::vector<std::string> fields_{"min", "max", "switch_on"};
};

// Hot keys travel in two forms: one key's number and 0 or 1, or this flag and a bit for each key.
constexpr int64_t hot_key_mask_form = 0x8000;
constexpr int hot_key_count = 10;

int64_t hot_key_bit(int key) { return int64_t{1} << (key - 1); }

std::optional<int64_t> hot_key_mask(protocol::ByteView bytes) {
  const int64_t word = IntegerFormat{}.read(bytes).value_or(0);
  return (word & hot_key_mask_form) && !says_nothing(bytes) ? std::optional(word) : std::nullopt;
}

class HotKeyCodec final : public BooleanCodec {
 public:
  explicit HotKeyCodec(int key) : key_(key) {}

  std::optional<Value> read(protocol::ByteView bytes) const override {
    if (const auto mask = hot_key_mask(bytes)) return switch_value(*mask & hot_key_bit(key_));
    return bytes[0] == key_ ? std::optional(switch_value(bytes[1] != 0)) : std::nullopt;
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    bytes = {static_cast<uint8_t>(key_), static_cast<uint8_t>(value.bool_value())};
  }

  void write_report(const Value& value, protocol::Bytes& bytes) const override {
    const int64_t others = hot_key_mask(bytes).value_or(hot_key_mask_form) & ~hot_key_bit(key_);
    IntegerFormat{}.write(others | (value.bool_value() ? hot_key_bit(key_) : 0), bytes);
  }

 private:
  int key_;
};

class HotKeysCodec final : public Codec {
 public:
  void describe(v1::Profile::Setting& description) const override {
    description.set_type(v1::Profile::Setting::RECORD);
  }

  std::optional<Value> read(protocol::ByteView bytes) const override {
    const auto mask = hot_key_mask(bytes);
    return mask ? std::optional(keys_of(*mask)) : std::nullopt;
  }

  Expected<Value> parse(const Value& input) const override {
    const auto mask = mask_in(input);
    if (!mask) return std::unexpected(mask.error());
    return keys_of(*mask);
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    IntegerFormat{}.write(hot_key_mask_form | mask_in(value).value_or(0), bytes);
  }

 private:
  static Value keys_of(int64_t mask) {
    Value keys;
    auto& list = *keys.mutable_list_value();
    for (int key = 1; key <= hot_key_count; ++key) {
      if (mask & hot_key_bit(key)) list.add_values()->set_number_value(key);
    }
    return keys;
  }

  static Expected<int64_t> mask_in(const Value& input) {
    const auto items = parse_list(input);
    if (!items) return std::unexpected(items.error());
    int64_t mask = 0;
    for (const Value& item : *items) {
      const auto key = parse_whole_number(item, 1, hot_key_count);
      if (!key) return fail("{}; give a list such as [1, 4]", key.error());
      mask |= hot_key_bit(*key);
    }
    return mask;
  }
};

}  // namespace

std::unique_ptr<Codec> volume_limits_codec(const Declaration& declaration) {
  return std::make_unique<VolumeLimitsCodec>(declaration.max());
}

std::unique_ptr<Codec> hot_key_codec(const Declaration& declaration) {
  return std::make_unique<HotKeyCodec>(static_cast<int>(declaration.number()));
}

std::unique_ptr<Codec> hot_keys_codec() { return std::make_unique<HotKeysCodec>(); }

}  // namespace panelfleet::profiles
