#include "protocol/telnet.hpp"

#include <gtest/gtest.h>

#include "support/bytes.hpp"

namespace panelfleet::protocol {
namespace {

// WILL and DO "suppress go-ahead", WILL and DONT echo, DO and WILL binary.
const std::string ser2net_opening = "FF FB 03 FF FD 03 FF FB 01 FF FE 01 FF FD 00 FF FB 00";

// Gives `DATA | ANSWER`, and checks that a split anywhere makes no difference.
std::string hear(Telnet& telnet, std::string_view hex) {
  const Bytes bytes = testing::bytes_of(hex);
  Telnet bytewise = telnet;
  Decoded joined;
  for (const uint8_t byte : bytes) {
    const auto [data, answer] = bytewise.decode({&byte, 1});
    joined.data.insert(joined.data.end(), data.begin(), data.end());
    joined.answer.insert(joined.answer.end(), answer.begin(), answer.end());
  }
  const auto [data, answer] = telnet.decode(bytes);
  EXPECT_EQ(joined.data, data);
  EXPECT_EQ(joined.answer, answer);
  return to_hex(data) + " | " + to_hex(answer);
}

std::string encoded(const Telnet& telnet, std::string_view hex) {
  return to_hex(telnet.encode(testing::bytes_of(hex)));
}

TEST(Telnet, AgreesOnBinaryModeAndDoublesFFBothWays) {
  Telnet telnet;
  EXPECT_FALSE(telnet.settled());
  EXPECT_EQ(hear(telnet, ser2net_opening), " | FF FB 00 FF FD 00 FF FD 03 FF FB 03 FF FE 01");
  EXPECT_TRUE(telnet.settled());
  EXPECT_EQ(encoded(telnet, "44 19 FF 0D 00"), "44 19 FF FF 0D 00");
  EXPECT_EQ(hear(telnet, "0F 01 FF FF FB 0D 00"), "0F 01 FF FB 0D 00 | ");
}

TEST(Telnet, WithoutBinaryModeANulFollowsEachCr) {
  Telnet telnet;
  hear(telnet, "FF FB 01");
  EXPECT_FALSE(telnet.settled());
  EXPECT_EQ(hear(telnet, "FF FE 00 FF FC 00"), " | ");
  EXPECT_TRUE(telnet.settled());
  EXPECT_EQ(encoded(telnet, "0D 00 0D"), "0D 00 00 0D 00");
  EXPECT_EQ(hear(telnet, "0D 00 00 0D 0A 0D FF FF"), "0D 00 0D 0A 0D FF | ");
}

TEST(Telnet, RefusesPortControlAndStripsCommandsInMidFrame) {
  Telnet telnet;
  EXPECT_EQ(hear(telnet, "FF FD 2C"), " | FF FB 00 FF FD 00 FF FC 2C");
  EXPECT_EQ(hear(telnet, "21 FF FA 2C 6B FF FF F0 FF F0 01 FF F1 00"), "21 01 00 | ");
}

TEST(Telnet, AnswersOnlyChanges) {
  Telnet telnet;
  hear(telnet, ser2net_opening);
  EXPECT_EQ(hear(telnet, "FF FD 00 FF FB 03 FF FC 01 FF FE 2C"), " | ");
  EXPECT_EQ(hear(telnet, "FF FE 00 FF FE 00"), " | FF FC 00");
  EXPECT_EQ(encoded(telnet, "0D"), "0D 00");
}

TEST(Telnet, LeavesARawLineAlone) {
  for (const std::string first : {"21 01 FF FD 03 FF FF 0D 00", "00 FF FB 01", "FF FF FB 01",
                                  "FF 21 01", "FF FD 21 01", "FF FB 25 07", "FF FE 38 30"}) {
    Telnet telnet;
    EXPECT_EQ(encoded(telnet, "FF 0D"), "FF 0D");
    EXPECT_EQ(hear(telnet, first), first + " | ");
    EXPECT_EQ(hear(telnet, ser2net_opening), ser2net_opening + " | ");
    EXPECT_EQ(encoded(telnet, "FF 0D"), "FF 0D");
    EXPECT_TRUE(telnet.settled());
  }
}

TEST(Telnet, GoesBackToRawIfItsOpeningWasNoise) {
  Telnet telnet;
  hear(telnet, "FF FB 01");
  EXPECT_EQ(hear(telnet, "0F 01 FF 2A FF FF"), "0F 01 FF 2A FF FF | ");
  EXPECT_EQ(encoded(telnet, "FF"), "FF");
}

}  // namespace
}  // namespace panelfleet::protocol
