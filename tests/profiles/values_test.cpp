#include "support.hpp"

namespace panelfleet::profiles {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

std::string parsed(std::string_view profile, std::string_view name, const Value& input) {
  const auto value = setting_of(profile, name).parse(input);
  if (value) return to_text(*value);
  return v1::Result::Outcome_Name(value.error().outcome) + " " + value.error().detail;
}

std::string parsed(std::string_view profile, std::string_view name, std::string_view text) {
  return parsed(profile, name, text_value(text));
}

std::string decoded(std::string_view profile, std::string_view name, std::string_view data) {
  const auto value = setting_of(profile, name).decode(bytes_of(data));
  return value ? to_text(*value) : "nothing";
}

TEST(Parse, PowerTakesEverySpelling) {
  for (const char* on : {"on", "ON", " On\n", "true", "1"}) {
    EXPECT_EQ(parsed("neovo-qx", "power", on), "ON");
    EXPECT_EQ(parsed("neovo-qx", "power", value_of(on)), "ON");
  }
  for (const char* off : {"off", "false", "0"}) {
    EXPECT_EQ(parsed("benq-st", "power", value_of(off)), "OFF");
  }
  EXPECT_EQ(parsed("benq-st", "power", "Standby"), "STANDBY");
  EXPECT_EQ(parsed("neovo-qx", "power", "standby"),
            "INVALID power: 'standby' is not one of on, off");
}

TEST(Parse, NumbersAreWholeAndInRange) {
  EXPECT_EQ(parsed("iiyama-classic", "volume", " 20.0 "), "20");
  EXPECT_EQ(parsed("iiyama-classic", "treble", "+8"), "8");
  EXPECT_EQ(parsed("iiyama-classic", "volume", "61"),
            "INVALID volume: '61' is not a whole number from 0 to 60");
  for (const char* bad : {"", "loud", "nan", "inf", "0x10", "2 0", "true", "null", "[1]", "1e99"}) {
    EXPECT_THAT(parsed("benq-st", "volume", bad), StartsWith("INVALID")) << bad;
    EXPECT_THAT(parsed("benq-st", "volume", value_of(bad)), StartsWith("INVALID")) << bad;
  }
}

TEST(Parse, ChoicesForgivePunctuationAndListTheOptions) {
  EXPECT_EQ(parsed("benq-st", "aspect_ratio", "16:9"), "16_9");
  EXPECT_EQ(parsed("benq-rp", "source", "USB-C"), "usb_c");
  EXPECT_EQ(parsed("neovo-qx", "rotation", number_value(180)), "180");
  EXPECT_EQ(parsed("neovo-qx", "power_on_state", switch_value(false)), "off");
  EXPECT_EQ(parsed("a6-interactive", "source", "hdmi4"),
            "INVALID source: 'hdmi4' is not one of vga, hdmi1, hdmi2, hdmi3, android");
}

TEST(Parse, AnActionIsOnlyEverTrue) {
  EXPECT_EQ(parsed("benq-st", "reboot", "ON"), "true");
  EXPECT_THAT(parsed("benq-st", "reboot", "false"), StartsWith("INVALID"));
}

TEST(Parse, WhatIsReadOnlyIsUnsupported) {
  EXPECT_THAT(parsed("benq-rp", "treble", "5"), StartsWith("UNSUPPORTED"));
}

TEST(Parse, TimersBecomeCanonical) {
  const auto timer = [](std::string_view json) { return parsed("benq-st", "timer_1", json); };
  EXPECT_EQ(timer(R"({"days":["Sunday","MON"],"on_at":"8:00","source":"last"})"),
            R"({"days":["mon","sun"],"enabled":true,"on_at":"08:00"})");
  EXPECT_EQ(timer(R"({"enabled":false,"on_at":"08:00"})"), R"({"enabled":false})");
  EXPECT_THAT(timer(R"({"off_at":"22:00"})"), HasSubstr(R"("thu","fri","sat","sun"])"));
  EXPECT_THAT(timer("{}"), HasSubstr("needs on_at, off_at or both"));
  EXPECT_THAT(timer(R"({"on_at":"24:00"})"), HasSubstr("on_at: '24:00' is not a time"));
  EXPECT_THAT(timer(R"({"on":"08:00"})"), HasSubstr("'on' is not one of its fields"));
  EXPECT_THAT(timer(R"({"on_at":"08:00","days":["x"]})"), HasSubstr("'x' is not a day"));
  EXPECT_THAT(timer(R"({"on_at":"08:00","source":"usb_c"})"), HasSubstr("source: 'usb_c'"));
  EXPECT_THAT(timer("{"), HasSubstr("not valid JSON"));
}

TEST(Parse, VolumeLimitsMustBeInOrder) {
  EXPECT_THAT(parsed("iiyama-classic", "volume_limits", R"({"min":20,"max":30,"switch_on":31})"),
              HasSubstr("switch_on must be from min to max"));
  EXPECT_THAT(parsed("iiyama-classic", "volume_limits", R"({"min":20})"), HasSubstr("missing"));
}

TEST(Encode, OffTakesTheWayThatIsSurestToWake) {
  const auto off = [](std::string_view profile, Medium medium) {
    return setting_of(profile, "power").encode(text_value("OFF"), medium)->data;
  };
  EXPECT_EQ(off("benq-rp", Medium::lan), bytes_of("'000'"));
  EXPECT_EQ(off("benq-rp", Medium::serial), bytes_of("'002'"));
  EXPECT_EQ(off("benq-st", Medium::serial), bytes_of("'000'"));
}

TEST(Encode, ASharedFrameKeepsTheOthersAndMustHoldTheValue) {
  const Setting& contrast = setting_of("iiyama-classic", "contrast");
  EXPECT_EQ(contrast.encode(number_value(1), Medium::lan, bytes_of("37 37 37 37 37"))->data,
            bytes_of("37 37 01 37 37"));
  EXPECT_FALSE(contrast.encode(number_value(1), Medium::lan, bytes_of("37 37")));
  const Setting& lock = setting_of("iiyama-classic", "keypad_lock");
  EXPECT_EQ(lock.encode(text_value("unlocked"), Medium::lan, bytes_of("F0"))->data, bytes_of("F2"));
}

// The frame that sets a number, after a report of `current`, or why there is none.
std::string set_frame(std::string_view name, int number, std::string_view current) {
  auto frame = setting_of("iiyama-modern", name)
                   .encode(number_value(number), Medium::lan, bytes_of(current));
  return frame ? protocol::to_hex(encode(*protocol::find_framing("a6"), *frame)) : frame.error();
}

// The reports are from a real panel, which has one volume and five video values.
TEST(Encode, ASharedFrameIsWrittenAtTheLengthAtWhichItWasRead) {
  EXPECT_EQ(set_frame("volume", 20, "32"), "A6 01 00 00 00 04 01 44 14 F2");
  EXPECT_EQ(set_frame("brightness", 80, "64 00 32 32 00"),
            "A6 01 00 00 00 08 01 32 50 00 32 32 00 CC");
  EXPECT_EQ(decoded("iiyama-modern", "sharpness", "64 00 32 32 00"), "50");
  EXPECT_EQ(decoded("iiyama-modern", "gamma", "64 00 32 32 00"), "nothing");
  EXPECT_THAT(set_frame("gamma", 1, "64 00 32 32 00"), HasSubstr("holds no gamma"));
  EXPECT_THAT(set_frame("audio_out_volume", 1, "32"), HasSubstr("holds no audio_out_volume"));
}

TEST(Encode, WhatThePanelCannotSayIsNotWrittenBack) {
  EXPECT_THAT(set_frame("volume", 22, "FF FF"),
              HasSubstr("with audio_out_volume, which the panel cannot say"));
  EXPECT_THAT(set_frame("contrast", 1, "64 00 32 32 FF"), HasSubstr("with hue"));
  EXPECT_EQ(set_frame("volume", 22, "FF 16"), "A6 01 00 00 00 05 01 44 16 16 E7");
}

TEST(Decode, ANumberThatIsAllFFMeansThatThePanelCannotSay) {
  EXPECT_EQ(decoded("iiyama-classic", "volume", "FF"), "nothing");
  EXPECT_EQ(decoded("iiyama-classic", "volume", "FE"), "254");
  EXPECT_EQ(decoded("iiyama-classic", "bass", "32 FF"), "nothing");
  EXPECT_EQ(decoded("iiyama-classic", "treble", "32 FF"), "0");
  EXPECT_EQ(decoded("iiyama-classic", "operating_hours", "FF FF"), "nothing");
  EXPECT_EQ(decoded("iiyama-classic", "operating_hours", "01 FF"), "511");
  EXPECT_EQ(decoded("neovo-qx", "temperatures_c", "FF FF"), "nothing");
  EXPECT_EQ(decoded("neovo-qx", "temperatures_c", "28 FF"), "[40]");
  EXPECT_EQ(decoded("neovo-qx", "hot_keys_enabled", "FF FF"), "nothing");
  EXPECT_EQ(decoded("neovo-qx", "hot_key_1_enabled", "FF FF"), "nothing");
  EXPECT_EQ(decoded("benq-st", "mac_address", "07 FF FF FF FF FF FF"), "nothing");
}

TEST(Decode, WhatIsUndocumentedIsReportedAsItIs) {
  EXPECT_EQ(decoded("iiyama-classic", "sharpness", "37 37 37 37 37"), "55");
  EXPECT_EQ(decoded("iiyama-classic", "source", "FD FF"), "unknown_255");
  EXPECT_EQ(decoded("benq-st", "mute", "'002'"), "unknown_2");
  EXPECT_EQ(decoded("benq-st", "temperatures_c", "'-005'"), "[-5]");
}

TEST(Decode, WhatIsNotAValueIsNothing) {
  EXPECT_EQ(decoded("benq-st", "mac_address", "07 00*8"), "nothing");
  EXPECT_EQ(decoded("benq-st", "serial_number", "06 20 20 00*12"), "nothing");
  EXPECT_EQ(decoded("benq-st", "serial_number", "02 'ST4302S'"), "nothing");
  EXPECT_EQ(decoded("iiyama-classic", "serial_number", "FF*14"), "nothing");
  EXPECT_EQ(decoded("iiyama-classic", "operating_hours", "03"), "nothing");
  EXPECT_EQ(decoded("neovo-qx", "hot_key_2_enabled", "01 01"), "nothing");
}

TEST(Decode, TextIsPrintableAndTrimmed) {
  EXPECT_EQ(decoded("neovo-qx", "model", "20 'QX' C3 1B '43' 0D 0A 00 'junk'"), "QX??43");
}

TEST(Decode, TimersAsPanelsReportThem) {
  EXPECT_EQ(decoded("benq-st", "timer_1", "01 00 FF FF FF FF FF"), R"({"enabled":false})");
  EXPECT_EQ(decoded("benq-st", "timer_1", "31 02 08 1E 17 00 00"), R"({"enabled":false})");
  EXPECT_EQ(decoded("benq-st", "timer_1", "41 02 08 1E 17 00 00"), R"({"enabled":false})");
  EXPECT_THAT(decoded("benq-st", "timer_1", "61 80 08 1E FF FF FF"),
              HasSubstr(R"(["mon","tue","wed","thu","fri","sat","sun"])"));
}

TEST(Decode, HotKeysInTheMaskForm) {
  EXPECT_EQ(decoded("neovo-qx", "hot_key_10_enabled", "82 09"), "true");
  EXPECT_EQ(decoded("neovo-qx", "hot_key_2_enabled", "82 09"), "false");
}

TEST(Profile, KnowsItsAlertsAndExplainsFrames) {
  using enum protocol::Frame::Kind;
  const Profile& qx = *built_in().find("qx4302");
  EXPECT_EQ(qx.decode_alert({.kind = alert, .code = 0x37, .data = {1}}), v1::PanelState::NO_SIGNAL);
  EXPECT_EQ(qx.decode_alert({.kind = alert, .code = 0x37, .data = {2}}), v1::PanelState::OVERHEAT);
  EXPECT_EQ(qx.explain({.kind = alert, .code = 0x37, .data = {3}}), "alert BACKLIGHT_FAULT");
  EXPECT_FALSE(qx.decode_alert({.kind = report, .code = 0x37, .data = {1}}));
  EXPECT_EQ(qx.explain({.kind = get, .code = 0x50}), "get volume");
  EXPECT_EQ(qx.explain({.kind = set, .code = 0x50, .data = {20}}), "set volume = 20");
  EXPECT_EQ(qx.explain({.kind = report, .code = 0x50, .data = {20}}), "volume = 20");
  EXPECT_EQ(qx.explain({.kind = refusal, .data = {2}}), "refused: it does not take the value");

  const Profile& a6 = *built_in().find("a6-interactive");
  EXPECT_EQ(a6.explain({.kind = set, .code = 0xA2, .data = {1}}), "get model");
  EXPECT_EQ(a6.explain({.kind = report, .code = 0x44, .data = {0}}), "acknowledged");
}

}  // namespace
}  // namespace panelfleet::profiles
