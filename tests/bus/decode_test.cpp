#include "bus/decode.hpp"

#include <gmock/gmock.h>

#include "core/json.hpp"

namespace panelfleet::bus {
namespace {

using ::testing::HasSubstr;

std::expected<v1::Command, DecodeError> decode_at(const std::string& topic,
                                                  const std::string& payload) {
  return decode_command(Topics("pf").parse(topic).value(), payload);
}

std::string decoded(const std::string& topic, const std::string& payload) {
  const auto command = decode_at(topic, payload);
  return command ? to_json(*command) : command.error().detail;
}

// The command and its `set` are the first two of `levels`.
v1::Command nested_command(int levels) {
  v1::Command command;
  command.set_id("deep");
  Value* value = &(*command.mutable_set())["x"];
  for (int level = 2; level < levels; ++level) {
    value = &(*value->mutable_struct_value()->mutable_fields())["x"];
  }
  value->set_bool_value(true);
  return command;
}

TEST(Decode, ShorthandsBecomeCommands) {
  EXPECT_EQ(decoded("pf/hq/panel/a/set/power", " ON\r\n"),
            R"({"target":{"panels":["a"]},"set":{"power":"ON"}})");
  EXPECT_EQ(decoded("pf/hq/tag/t/set/volume", "20"),
            R"({"target":{"tags":["t"]},"set":{"volume":"20"}})");
  EXPECT_EQ(decoded("pf/hq/panel/a/set/timer1", R"({"enabled":true})"),
            R"({"target":{"panels":["a"]},"set":{"timer1":{"enabled":true}}})");
  EXPECT_EQ(decoded("pf/all/tag/t/set", "\xEF\xBB\xBF{\"volume\":20}"),
            R"({"target":{"tags":["t"]},"set":{"volume":20}})");
}

TEST(Decode, AShorthandCanRelease) {
  EXPECT_EQ(decoded("pf/hq/panel/a/set/release", "True"),
            R"({"target":{"panels":["a"]},"release":true})");
  EXPECT_EQ(decoded("pf/all/tag/t/set", R"({"release":true})"),
            R"({"target":{"tags":["t"]},"release":true})");
  EXPECT_EQ(decoded("pf/hq/panel/a/set/release", "false"), "release takes only true");
}

TEST(Decode, BadShorthandsSayWhy) {
  EXPECT_THAT(decoded("pf/hq/panel/a/set", "ON"), HasSubstr("a bare value goes to set/<setting>"));
  EXPECT_THAT(decoded("pf/hq/panel/a/set", R"({"power":)"), HasSubstr("JSON"));
  EXPECT_THAT(decoded("pf/hq/panel/a/set/power", ""), HasSubstr("empty"));
  EXPECT_THAT(decoded("pf/hq/panel/a/set/power", "\xFF"), HasSubstr("not UTF-8"));
}

TEST(Decode, AnUnknownFieldIsNamed) {
  const auto command = decode_at("pf/hq/command", R"({"id":"c-1","taget":{"all":true}})");
  ASSERT_FALSE(command);
  EXPECT_EQ(command.error().id, "c-1");
  EXPECT_THAT(command.error().detail, HasSubstr("taget"));
}

TEST(Decode, TheIdIsSalvagedWhereItCanBeMadeOut) {
  const std::vector<std::pair<std::string, std::string>> rows{
      {R"({ "id" : "c-1", "set": {"power)", "c-1"},
      {R"({"set":{"id":"inner"},"user":"id","id":"outer","force":"maybe"})", "outer"},
      {R"({"id":17})", "17"},
      {R"({"id":"cut)", ""},
      {"{\"id\":\"\xFF\",", ""},
      {R"({"id":")" + std::string(129, 'x') + R"("})", ""},
  };
  for (const auto& [payload, id] : rows) {
    const auto command = decode_at("pf/hq/command", payload);
    ASSERT_FALSE(command) << payload;
    EXPECT_EQ(command.error().id, id) << payload;
  }
  EXPECT_EQ(decode_at("pf-pb/hq/command", "\x0A\x03xyz\x12\x7F").error().id, "xyz");
}

TEST(Decode, BothEncodingsHaveTheSameLimitOfNesting) {
  const v1::Command deepest = nested_command(32);
  EXPECT_EQ(decoded("pf/hq/command", to_json(deepest)), to_json(deepest));
  EXPECT_EQ(decoded("pf-pb/hq/command", deepest.SerializeAsString()), to_json(deepest));
  EXPECT_THAT(decoded("pf/hq/command", to_json(nested_command(33))), HasSubstr("32 levels"));
  for (const int levels : {33, 500}) {
    EXPECT_THAT(decoded("pf-pb/hq/command", nested_command(levels).SerializeAsString()),
                HasSubstr("32 levels"));
  }
}

TEST(Decode, BothEncodingsHaveTheSameLimitOfSize) {
  std::string json = R"({"id":"big"})";
  json.resize(max_request_bytes, ' ');
  EXPECT_TRUE(decode_at("pf/hq/command", json));
  EXPECT_THAT(decoded("pf/hq/command", json + ' '), HasSubstr("256 KiB"));
  EXPECT_THAT(decoded("pf/hq/panel/a/set/x", json + ' '), HasSubstr("256 KiB"));

  v1::Command command;
  command.set_id("big");
  command.set_user(json);
  const auto refused = decode_at("pf-pb/hq/command", command.SerializeAsString());
  EXPECT_EQ(refused.error().id, "big");
  EXPECT_THAT(refused.error().detail, HasSubstr("256 KiB"));
}

TEST(Decode, BinaryThatJsonCannotSayIsRefused) {
  v1::Command no_value;
  (*no_value.mutable_set())["power"];
  EXPECT_THAT(decoded("pf-pb/hq/command", no_value.SerializeAsString()),
              HasSubstr("a value is empty"));

  v1::Command no_time;
  no_time.mutable_expires_at()->set_seconds(INT64_MAX);
  EXPECT_THAT(decoded("pf-pb/hq/command", no_time.SerializeAsString()),
              HasSubstr("not a valid Command"));
}

TEST(Decode, Queries) {
  const Topic topic{.kind = Topic::Kind::query};
  EXPECT_EQ(decode_query(topic, R"({"events":{"after_seq":"7"}})")->events().after_seq(), 7);
  EXPECT_EQ(decode_query(topic, R"({"id":"q","event":{}})").error().id, "q");
}

}  // namespace
}  // namespace panelfleet::bus
