#include "samples.hpp"

namespace panelfleet::protocol {
namespace {

using enum ReplyMatch;

TEST(MatchReply, AnEchoOrAnotherPanelsReplyIsUnrelated) {
  for (const Framing& framing : {benq, qx, a6}) {
    const Frame request = make(get, 0x45);
    EXPECT_EQ(match_reply(framing, request, request), unrelated);
    EXPECT_EQ(match_reply(framing, request, make(report, 0x45, "01")), accepted);
    EXPECT_EQ(match_reply(framing, request, make(report, 0x45, "01", 2)), unrelated);
    EXPECT_EQ(match_reply(framing, request, make(refusal, 0x45, "01", 2)), unrelated);
    EXPECT_EQ(match_reply(framing, request, make(report, 0x46, "01")), unrelated);
    EXPECT_EQ(match_reply(framing, request, make(ack, 0x45)), unrelated);
  }
}

TEST(MatchReply, AnyPanelMayAnswerABroadcast) {
  EXPECT_EQ(match_reply(qx, make(set, 0x5D, "01", qx.broadcast_id), make(ack, 0x5D, "", 7)),
            accepted);
}

TEST(MatchReply, BenqMatchesSelectors) {
  const auto match = [](uint8_t code, const char* asked, const char* told) {
    return match_reply(benq, make(get, code, asked), make(report, code, told));
  };
  EXPECT_EQ(match(0x20, "02 00", "02 41"), accepted);
  EXPECT_EQ(match(0x20, "02 00", "06 41"), unrelated);
  EXPECT_EQ(match(0xE1, "07 00", "06 41"), unrelated);
  EXPECT_EQ(match(0xE0, "03 00", "53 41"), accepted);
  EXPECT_EQ(match(0xE0, "03 00", "52 41"), unrelated);
}

TEST(MatchReply, BenqTakesBareSigns) {
  const Frame request = make(set, 0x39, "'050'");
  EXPECT_EQ(match_reply(benq, request, make(ack, {}, "", {})), accepted);
  EXPECT_EQ(match_reply(benq, request, make(refusal, {}, "", {})), refused);
  EXPECT_EQ(match_reply(benq, request, make(report, 0x39, "'050'")), unrelated);
}

TEST(MatchReply, QxMatchesCodesAndSkipsAlerts) {
  const Frame request = make(set, 0x37, "01");
  EXPECT_EQ(match_reply(qx, request, make(alert, 0x37, "01")), unrelated);
  EXPECT_EQ(match_reply(qx, request, make(ack, 0x20)), unrelated);
  EXPECT_EQ(match_reply(qx, request, make(refusal, 0x20, "01")), unrelated);
  EXPECT_EQ(match_reply(qx, request, make(refusal, 0x37, "01")), refused);
}

TEST(MatchReply, A6TakesBothFormsOfAcknowledgement) {
  const Frame request = make(set, 0x44, "14");
  EXPECT_EQ(match_reply(a6, request, make(ack)), accepted);
  EXPECT_EQ(match_reply(a6, request, make(report, 0x44, "00")), accepted);
  EXPECT_EQ(match_reply(a6, request, make(refusal, {}, "03")), refused);
  EXPECT_EQ(match_reply(a6, request, make(report, 0x44, "01")), refused);
  EXPECT_EQ(refusal_reason(a6, make(report, 0x44, "01")), "the value is too high");
  EXPECT_EQ(refusal_reason(a6, make(refusal, {}, "09")), "error 9");
}

TEST(MatchReply, A6TakesAZeroWithTheGetsCodeAsTheReport) {
  EXPECT_EQ(match_reply(a6, make(get, 0xE1), make(report, 0xE1, "00")), accepted);
}

}  // namespace
}  // namespace panelfleet::protocol
