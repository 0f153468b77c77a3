#include "core/plain_json.hpp"

#include <fmt/format.h>
#include <google/protobuf/descriptor.h>
#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace panelfleet {
namespace {

// Each function returns false at the first thing that is not plain.
class PlainJsonPrinter {
 public:
  using Descriptor = google::protobuf::Descriptor;
  using Field = google::protobuf::FieldDescriptor;

  explicit PlainJsonPrinter(std::string_view binary)
      : in_(reinterpret_cast<const uint8_t*>(binary.data()), static_cast<int>(binary.size())) {
    in_.PushLimit(static_cast<int>(binary.size()));
    json_.reserve(3 * binary.size());
  }

  std::string take() { return std::move(json_); }

  bool message(const Descriptor& type) {
    switch (type.well_known_type()) {
      case Descriptor::WELLKNOWNTYPE_UNSPECIFIED:
        if (type.map_key() != nullptr) return map_entry(type);
        return put("{") && fields(type) && put("}");
      case Descriptor::WELLKNOWNTYPE_VALUE:
      case Descriptor::WELLKNOWNTYPE_STRUCT:
      case Descriptor::WELLKNOWNTYPE_LISTVALUE:
        return unnamed_field(type);
      case Descriptor::WELLKNOWNTYPE_TIMESTAMP:
        return timestamp();
      default:
        return false;
    }
  }

 private:
  bool put(std::string_view text) {
    json_ += text;
    return true;
  }

  bool put_number(auto number) { return put(fmt::format_int(number).c_str()); }
  bool put_quoted(std::string_view text) { return put("\"") && put(text) && put("\""); }
  bool at_end() const { return in_.BytesUntilLimit() == 0; }

  bool fields(const Descriptor& type) {
    for (std::string_view comma; !at_end(); comma = ",") {
      const uint32_t tag = in_.ReadTag();
      const Field* field = field_of(type, tag);
      if (field == nullptr) return false;
      if (!(put(comma) && put_quoted(field->name()) && put(":") && values(*field, tag)))
        return false;
    }
    return true;
  }

  bool unnamed_field(const Descriptor& type) {
    const uint32_t tag = in_.ReadTag();
    const Field* field = field_of(type, tag);
    return field != nullptr && values(*field, tag);
  }

  bool map_entry(const Descriptor& type) {
    return type.map_key()->type() == Field::TYPE_STRING && unnamed_field(type) && put(":") &&
           unnamed_field(type);
  }

  static const Field* field_of(const Descriptor& type, uint32_t tag) {
    constexpr uint32_t expect_tag_limit = 1U << 14U;
    return tag < expect_tag_limit ? type.FindFieldByNumber(static_cast<int>(tag >> 3U)) : nullptr;
  }

  bool values(const Field& field, uint32_t tag) {
    if (!field.is_repeated()) return value(field);

    const auto list = [&](auto has_more) {
      put(field.is_map() ? "{" : "[");
      while (value(field)) {
        if (!has_more()) return put(field.is_map() ? "}" : "]");
        put(",");
      }
      return false;
    };
    if (field.is_packed()) return nested([&] { return list([&] { return !at_end(); }); });
    return list([&] { return in_.ExpectTag(tag); });
  }

  bool nested(const auto& print) {
    const auto outer = in_.ReadLengthAndPushLimit();
    const bool printed = print() && at_end();
    in_.PopLimit(outer);
    return printed;
  }

  bool value(const Field& field) {
    switch (field.type()) {
      case Field::TYPE_MESSAGE:
        return nested([&] { return message(*field.message_type()); });
      case Field::TYPE_STRING:
        return nested([&] { return text(); });
      case Field::TYPE_DOUBLE:
        return whole_double();
      default:
        return varint(field);
    }
  }

  bool text() {
    const auto is_plain = [](unsigned char c) {
      return c >= ' ' && c <= '~' && c != '"' && c != '\\' && c != '<' && c != '>';
    };
    return in_.ReadString(&text_, in_.BytesUntilLimit()) && std::ranges::all_of(text_, is_plain) &&
           put_quoted(text_);
  }

  bool whole_double() {
    uint64_t bits = 0;
    if (!in_.ReadLittleEndian64(&bits) || !(std::abs(std::bit_cast<double>(bits)) < 1e15)) {
      return false;
    }
    const auto whole = static_cast<int64_t>(std::bit_cast<double>(bits));
    return std::bit_cast<uint64_t>(static_cast<double>(whole)) == bits && put_number(whole);
  }

  bool varint(const Field& field) {
    uint64_t number = 0;
    if (!in_.ReadVarint64(&number)) return false;
    switch (field.type()) {
      case Field::TYPE_BOOL:
        return put(number != 0 ? "true" : "false");
      case Field::TYPE_UINT32:
        return put_number(number);
      case Field::TYPE_SINT32:
        return put_number(static_cast<int64_t>((number >> 1U) ^ -(number & 1U)));
      case Field::TYPE_UINT64:
        return put_quoted(fmt::format_int(number).c_str());
      case Field::TYPE_ENUM: {
        const auto* known = field.enum_type()->FindValueByNumber(static_cast<int>(number));
        return known != nullptr && known->name() != "NULL_VALUE" && put_quoted(known->name());
      }
      default:
        return false;
    }
  }

  bool timestamp() {
    using google::protobuf::util::TimeUtil;
    google::protobuf::Timestamp time;
    return time.MergeFromCodedStream(&in_) && time.seconds() >= 0 &&
           time.seconds() <= TimeUtil::kTimestampMaxSeconds && time.nanos() >= 0 &&
           time.nanos() < 1'000'000'000 && put_quoted(TimeUtil::ToString(time));
  }

  google::protobuf::io::CodedInputStream in_;
  std::string text_;
  std::string json_;
};

}  // namespace

std::optional<std::string> print_plain_json(std::string_view binary,
                                            const google::protobuf::Descriptor& type) {
  PlainJsonPrinter printer(binary);
  if (!printer.message(type)) return std::nullopt;
  return printer.take();
}

}  // namespace panelfleet
