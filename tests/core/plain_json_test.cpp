#include "core/plain_json.hpp"

#include <google/protobuf/util/json_util.h>
#include <google/protobuf/util/type_resolver_util.h>
#include <gtest/gtest.h>

#include <random>

#include "core/json.hpp"
#include "panelfleet/v1/command.pb.h"
#include "panelfleet/v1/event.pb.h"
#include "panelfleet/v1/health.pb.h"
#include "panelfleet/v1/panel.pb.h"

namespace panelfleet {
namespace {

namespace protobuf = google::protobuf;

std::string printed_by_protobuf(const protobuf::Message& message) {
  const std::unique_ptr<protobuf::util::TypeResolver> types(
      protobuf::util::NewTypeResolverForDescriptorPool("t",
                                                       protobuf::DescriptorPool::generated_pool()));
  protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  std::string json;
  const auto status = protobuf::util::BinaryToJsonString(types.get(), "t/" + message.GetTypeName(),
                                                         to_sorted_binary(message), &json, options);
  return status.ok() ? json : status.ToString();
}

std::optional<std::string> printed_plainly(const protobuf::Message& message) {
  return print_plain_json(to_sorted_binary(message), *message.GetDescriptor());
}

// Sets random fields, mostly to plain values.
class RandomFiller {
 public:
  explicit RandomFiller(unsigned seed) : random_(seed) {}

  void fill(protobuf::Message& message, int depth = 0) {
    const protobuf::Descriptor& type = *message.GetDescriptor();
    const int tries = depth > 4 ? 0 : std::min(type.field_count() + 1, 5);
    for (int i = 0; i < tries; ++i) {
      set(message, *type.field(static_cast<int>(random_() % type.field_count())), depth);
    }
  }

 private:
  template <class T>
  T pick(const std::vector<T>& usual, const std::vector<T>& odd) {
    const std::vector<T>& from = random_() % 12 == 0 ? odd : usual;
    return from[random_() % from.size()];
  }

  void set(protobuf::Message& to, const protobuf::FieldDescriptor& field, int depth) {
    using Field = protobuf::FieldDescriptor;
    using Reflection = protobuf::Reflection;
    const Reflection& reflection = *to.GetReflection();
    const auto put = [&](auto append, auto assign, const auto& value) {
      (reflection.*(field.is_repeated() ? append : assign))(&to, &field, value);
    };
    switch (field.cpp_type()) {
      case Field::CPPTYPE_MESSAGE:
        fill(field.is_repeated() ? *reflection.AddMessage(&to, &field)
                                 : *reflection.MutableMessage(&to, &field),
             depth + 1);
        break;
      case Field::CPPTYPE_STRING:
        put(&Reflection::AddString, &Reflection::SetString,
            pick<std::string>({"hdmi1", "a b/c:'&'", "", "~"},
                              {"\"", "\\", "<", ">", "\n", "\x7f", "Köln", "\u2028"}));
        break;
      case Field::CPPTYPE_DOUBLE:
        put(&Reflection::AddDouble, &Reflection::SetDouble,
            pick<double>({0, 7, -40, 999'999'999'999'999}, {-0.0, 0.5, 1e15, 1e300, NAN}));
        break;
      case Field::CPPTYPE_INT32:
        put(&Reflection::AddInt32, &Reflection::SetInt32,
            pick<int32_t>({0, 5, 120'000, 250'000'000}, {-3, INT32_MIN, INT32_MAX}));
        break;
      case Field::CPPTYPE_INT64:
        put(&Reflection::AddInt64, &Reflection::SetInt64,
            pick<int64_t>({0, 1'800'000'000}, {-1, INT64_MAX}));
        break;
      case Field::CPPTYPE_UINT32:
        put(&Reflection::AddUInt32, &Reflection::SetUInt32, pick<uint32_t>({0, 300}, {UINT32_MAX}));
        break;
      case Field::CPPTYPE_UINT64:
        put(&Reflection::AddUInt64, &Reflection::SetUInt64, pick<uint64_t>({0, 300}, {UINT64_MAX}));
        break;
      case Field::CPPTYPE_ENUM:
        put(&Reflection::AddEnumValue, &Reflection::SetEnumValue, pick<int>({0, 1, 2}, {99}));
        break;
      default:
        put(&Reflection::AddBool, &Reflection::SetBool, random_() % 2 == 0);
        break;
    }
  }

  std::mt19937 random_;
};

template <class Message>
void expect_same_bytes_as_protobuf() {
  int plain = 0;
  for (unsigned seed = 0; seed < 1000; ++seed) {
    Message message;
    RandomFiller(seed).fill(message);
    const auto json = printed_plainly(message);
    if (!json) continue;
    ASSERT_EQ(*json, printed_by_protobuf(message)) << "seed " << seed;
    ++plain;
  }
  EXPECT_GT(plain, 200);
  EXPECT_LT(plain, 1000);
}

TEST(PlainJson, IsWhatProtobufPrints) {
  expect_same_bytes_as_protobuf<v1::Result>();
  expect_same_bytes_as_protobuf<v1::Event>();
  expect_same_bytes_as_protobuf<v1::PanelState>();
  expect_same_bytes_as_protobuf<v1::Panel>();
  expect_same_bytes_as_protobuf<v1::Health>();
}

TEST(PlainJson, CoversWhatASwitchPublishes) {
  const auto expect_plain = [](auto message, std::string_view json) {
    ASSERT_TRUE(from_json(json, message));
    EXPECT_EQ(printed_plainly(message), printed_by_protobuf(message));
  };
  expect_plain(v1::Result(), R"({"id":"a","outcome":"OK","total":9,"values":{"power":"OFF"}})");
  expect_plain(v1::Event(),
               R"({"seq":"7","at":"2027-01-04T08:00:03.250Z","value":{"power":"ON"}})");
  expect_plain(v1::PanelState(),
               R"({"link":"ONLINE","temperatures_c":[-2,41],"alerts":["NO_SIGNAL"],
      "settings":{"mute":false,"volume":0,"timer_1":{"days":["monday","friday"],"on":"08:00"}}})");
}

}  // namespace
}  // namespace panelfleet
