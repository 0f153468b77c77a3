#include <gmock/gmock.h>

#include "core/address.hpp"
#include "core/json.hpp"
#include "core/target.hpp"
#include "core/text.hpp"
#include "core/time.hpp"
#include "core/value.hpp"
#include "panelfleet/v1/command.pb.h"

namespace panelfleet {
namespace {

using ::testing::HasSubstr;

template <class T>
std::string error_of(const Expected<T>& result) {
  return result ? "(no error)" : result.error();
}

TEST(Duration, ReadsUnitsAndSums) {
  EXPECT_EQ(parse_duration("500ms"), 500ms);
  EXPECT_EQ(parse_duration(" 10 S "), 10s);
  EXPECT_EQ(parse_duration("1h30m"), 90min);
  EXPECT_EQ(parse_duration("1.5 hours"), 90min);
  EXPECT_EQ(parse_duration("15 min"), 15min);
  EXPECT_EQ(parse_duration("400d"), 9600h);
  EXPECT_EQ(parse_duration("0"), 0s);
}

TEST(Duration, RefusesWhatIsAmbiguousOrAbsurd) {
  for (const char* text : {"", "10", "-5s", "ten s", "5x", "nan s", "1h30"}) {
    EXPECT_THAT(error_of(parse_duration(text)), HasSubstr("is not a duration")) << text;
  }
  EXPECT_THAT(error_of(parse_duration("99999999999d")), HasSubstr("is too long"));
}

TEST(Duration, IsWrittenInItsLargestUnit) {
  EXPECT_EQ(format_duration(90s), "90s");
  EXPECT_EQ(format_duration(120s), "2m");
  EXPECT_EQ(format_duration(1500ms), "1500ms");
}

TEST(Address, HasThreeKinds) {
  EXPECT_EQ(to_string(*parse_address("Lobby.Example", 4660)), "lobby.example:4660");
  EXPECT_EQ(to_string(*parse_address("192.0.2.1:99", 4660)), "192.0.2.1:99");
  EXPECT_EQ(to_string(*parse_address("::1", 5000)), "[::1]:5000");
  EXPECT_EQ(to_string(*parse_address("[::1]:7", 5000)), "[::1]:7");
  EXPECT_EQ(parse_address("/dev/ttyUSB0", 5000)->kind, Address::Kind::serial);
  EXPECT_EQ(parse_address("gateway://192.0.2.1:4001", 5000)->kind, Address::Kind::gateway);
}

TEST(Address, RefusesWhatTheResolverWouldMisread) {
  const auto error = [](const char* text) { return error_of(parse_address(text, 5000)); };
  for (const char* text : {"", "192.0.2", "192.0.2.010", "192.0.2.256", "a b"}) {
    EXPECT_THAT(error(text), HasSubstr("is not a host name")) << text;
  }
  EXPECT_THAT(error("host:0"), HasSubstr("'0' is not a port"));
  EXPECT_THAT(error("host:70000"), HasSubstr("'70000' is not a port"));
  EXPECT_THAT(error("gateway://host"), HasSubstr("has no port"));
  EXPECT_THAT(error("http://host"), HasSubstr("is not an address"));
}

TEST(Mac, IsReadInEveryUsualSpelling) {
  for (const char* text : {"02:00:5E:10:00:0A", "02-00-5e-10-00-0a", "0200.5e10.000a",
                           "02005E10000A", "2:0:5e:10:0:a", "02 00 5e 10 00 0a"}) {
    EXPECT_EQ(to_string(parse_mac(text).value()), "02:00:5e:10:00:0a") << text;
  }
  EXPECT_FALSE(parse_mac("02:00:5e:10:00"));
  EXPECT_FALSE(parse_mac("02:00:5e:10:00:0g"));
}

TEST(Text, IsQuotedSafely) {
  EXPECT_EQ(quote("Café\x1B[2J"), "'Café?[2J'");
  EXPECT_EQ(quote("\xFF!"), "'?!'");
  EXPECT_EQ(quote(std::string(100, 'x')), "'" + std::string(80, 'x') + "...'");
  const std::string up_to_the_cut = "é" + std::string(77, 'x');
  EXPECT_EQ(quote(up_to_the_cut + "é"), "'" + up_to_the_cut + "...'");
}

TEST(Text, SuggestsOnlyWhatIsClose) {
  const std::vector<std::string> names{"volume", "source"};
  EXPECT_EQ(nearest("Volme", names), "volume");
  EXPECT_EQ(nearest("temperature", names), std::nullopt);
}

TEST(Json, NamesAnUnknownFieldAndTheNestingLimit) {
  v1::Command command;
  EXPECT_THAT(from_json(R"({"sett":{}})", command).error(), HasSubstr("sett"));
  EXPECT_TRUE(from_json(R"({"sett":{}})", command, UnknownFields::ignore));
  EXPECT_THAT(from_json(std::string(33, '['), command).error(), HasSubstr("32 levels"));
  EXPECT_TRUE(from_json(R"({"id":")" + std::string(40, '[') + R"("})", command));
}

TEST(Value, ComparesRecordsWhateverTheirOrder) {
  Value a;
  Value b;
  ASSERT_TRUE(from_json(R"({"x":1,"y":[true,"z"]})", a));
  ASSERT_TRUE(from_json(R"({"y":[true,"z"],"x":1})", b));
  EXPECT_TRUE(same(a, b));
  EXPECT_EQ(to_text(b), R"({"x":1,"y":[true,"z"]})");
  EXPECT_FALSE(same(number_value(0), switch_value(false)));
}

TEST(Value, PrintsNumbersAsPeopleWriteThem) {
  EXPECT_EQ(to_text(number_value(20)), "20");
  EXPECT_EQ(to_text(number_value(-1.5)), "-1.5");
  EXPECT_EQ(to_text(Value()), "null");
}

TEST(Target, IsTheUnionOfIdsAndTags) {
  v1::Target spelled;
  EXPECT_THAT(error_of(canonical_target(spelled)), HasSubstr("the target is empty"));
  ASSERT_TRUE(from_json(R"({"panels":[" A "],"tags":["Wall"]})", spelled));
  const v1::Target target = canonical_target(spelled).value();

  v1::Panel panel;
  panel.set_id("b");
  EXPECT_FALSE(target_includes(target, panel));
  panel.add_tags("wall");
  EXPECT_TRUE(target_includes(target, panel));
  panel.clear_tags();
  panel.set_id("a");
  EXPECT_TRUE(target_includes(target, panel));
}

}  // namespace
}  // namespace panelfleet
