// Literal bytes from Samsung panels, as their owners published them, and from the specification.

#include "protocol/parser.hpp"
#include "support.hpp"

namespace panelfleet::profiles {
namespace {

using protocol::Frame;

const Profile& samsung() { return *built_in().find("samsung-mdc"); }

std::vector<Frame> mdc_frames(std::string_view text) {
  protocol::Parser parser(samsung().framing());
  parser.feed(bytes_of(text));
  return parser.salvage();
}

Frame mdc_get(const char* setting, uint8_t monitor_id = 0) {
  Frame request = samsung().find(setting)->read()->request;
  request.monitor_id = monitor_id;
  return request;
}

// Checks the bytes of a request, and returns what the reply to it means.
std::string converse(const Frame& request, std::string_view sent, std::string_view received) {
  EXPECT_EQ(protocol::to_hex(encode(samsung().framing(), request)), sent);
  const Frame reply = mdc_frames(received).at(0);
  EXPECT_EQ(protocol::to_hex(encode(samsung().framing(), reply)), received);
  const auto match = match_reply(samsung().framing(), request, reply);
  if (match == protocol::ReplyMatch::unrelated) return "unrelated";
  return match == protocol::ReplyMatch::refused ? "refused" : samsung().explain(reply);
}

TEST(Samsung, CapturesFromRealPanels) {
  EXPECT_EQ(converse(mdc_get("operating_hours"), "AA 83 00 00 83", "AA FF 00 05 41 83 00 06 86 54"),
            "operating_hours = 278");
  EXPECT_EQ(converse(mdc_get("power"), "AA 11 00 00 11", "AA FF 00 03 41 11 00 54"), "power = OFF");
  EXPECT_EQ(converse(mdc_get("network_standby"), "AA B5 00 00 B5", "AA FF 00 03 4E B5 01 06"),
            "refused");
  // The lamp schedule, which the profile does not read.
  EXPECT_EQ(converse({.monitor_id = 0, .code = 0x57}, "AA 57 00 00 57", "AA FF 00 03 4E 57 01 A8"),
            "refused");
}

TEST(Samsung, ExamplesOfTheSpecification) {
  Frame on = samsung().find("power")->encode(text_value("ON"), Medium::lan).value();
  on.monitor_id = 1;
  EXPECT_EQ(converse(on, "AA 11 01 01 01 14", "AA FF 01 03 41 11 01 56"), "power = ON");
  EXPECT_EQ(
      converse(mdc_get("source"), "AA 00 00 00 00", "AA FF 00 09 41 00 01 14 00 21 10 00 00 8F"),
      "source = hdmi1, volume = 20, mute = false");
}

TEST(Samsung, AReplyMustHaveTheIdAndTheCode) {
  EXPECT_EQ(converse(mdc_get("power"), "AA 11 00 00 11", "AA FF 01 03 41 11 01 56"), "unrelated");
  EXPECT_EQ(converse(mdc_get("power", 1), "AA 11 01 00 12", "AA FF 00 03 41 11 00 54"),
            "unrelated");
  EXPECT_EQ(converse(mdc_get("power"), "AA 11 00 00 11", "AA FF 00 03 4E B5 01 06"), "unrelated");
  const Frame mac{.monitor_id = 0, .code = 0x1B, .data = {0x81}};
  EXPECT_EQ(converse(mac, "AA 1B 00 01 81 9D", "AA FF 00 04 41 1B 82 00 E1"), "unrelated");
  EXPECT_EQ(converse(mac, "AA 1B 00 01 81 9D", "AA FF 00 03 4E 1B 01 6C"), "refused");
}

TEST(Samsung, TheHeaderAlsoOccursAsDataAndAsAChecksum) {
  const auto frames =
      mdc_frames("AA AA FF 00 04 41 83 AA AA 1B  AA FF 00 03 41 58 0F AA  AA FF 00 03 41 11 00 55");
  ASSERT_EQ(frames.size(), 2);
  EXPECT_EQ(samsung().explain(frames[0]), "operating_hours = 7281");
  EXPECT_EQ(samsung().explain(frames[1]), "backlight = 15");
}

TEST(Samsung, WhatAPanelLacksIsNoReading) {
  const auto meaning = [](protocol::Code code, const char* data) {
    return samsung().explain({.kind = Frame::Kind::report, .code = code, .data = bytes_of(data)});
  };
  // No speakers, and a PC on HDMI 2.
  EXPECT_EQ(meaning(0x00, "01 FF FF 24 01 00 00"), "source = hdmi2");
  // No fan, and an app on show.
  EXPECT_EQ(meaning(0x0D, "00 00 00 02 2A 02"),
            "overheated = false, temperatures_c = [42], backlight_fault = false");
}

}  // namespace
}  // namespace panelfleet::profiles
