// Literal bytes from an LG panel, as its owner published them, and from LG's manuals.

#include "dialogue.hpp"

namespace panelfleet::profiles {
namespace {

Dialogue lg_get(std::string_view name, uint8_t monitor_id = 1) {
  return Dialogue::get("lg-signage", name, monitor_id);
}

// A get that the profile need not have.
Dialogue lg_ask(std::string_view letters, protocol::Bytes data = {0xFF}) {
  const auto code = built_in().find("lg-signage")->framing().notation.parse_code(letters);
  return {"lg-signage", {.code = code, .data = std::move(data)}};
}

protocol::Bytes ascii(std::string_view text) { return {text.begin(), text.end()}; }

// A 75UH5F-HJ: https://github.com/mvs90/lg_rs232_ip, docs/devices/LG-UH5F-H.md.
TEST(Lg, CapturesFromARealPanel) {
  const std::vector<std::tuple<Dialogue, std::string, std::string, std::string>> captures{
      {lg_get("power"), "ka 01 ff", "a 01 OK01x", "power = ON"},
      {lg_get("model"), "fv 01 ff", "v 01 OK3735554835462d484ax", "model = 75UH5F-HJ"},
      {lg_get("firmware"), "fz 01 ff", "z 01 OK041350x", "firmware = 04.13.50"},
      {lg_get("source"), "xb 01 ff", "b 01 OK90x", "source = hdmi1"},
      {lg_get("temperatures_c"), "dn 01 ff", "n 01 OK20x", "temperatures_c = [32]"},
      {lg_get("operating_hours"), "dl 01 ff", "l 01 OK1c2ax", "operating_hours = 7210"},
      {lg_get("off_without_signal"), "fg 01 ff", "g 01 OK01x", "off_without_signal = true"},
      {lg_ask("fj"), "fj 01 ff", "j 01 OK00x", "00"},
      {lg_get("wake_on_lan"), "fw 01 ff", "w 01 OK01x", "wake_on_lan = true"},
      {lg_get("power_on_state"), "tr 01 ff", "r 01 OK02x", "power_on_state = on"},
      {lg_ask("dx"), "dx 01 ff", "x 01 OK01x", "01"},
      {lg_ask("dy"), "dy 01 ff", "y 01 OK01x", "01"},
      {lg_get("energy_saving"), "jq 01 ff", "q 01 OK01x", "energy_saving = minimum"},
      {lg_get("backlight"), "mg 01 ff", "g 01 OK4bx", "backlight = 75"},
      {lg_get("brightness"), "kh 01 ff", "h 01 OK32x", "brightness = 50"},
      {lg_ask("fi"), "fi 01 ff", "i 01 OK02x", "02"},
      {lg_get("blank"), "kd 01 ff", "d 01 OK00x", "blank = false"},
      {lg_ask("mi"), "mi 01 ff", "i 01 OK00x", "00"},
      {lg_get("signal"), "sv 01 02 ff", "v 01 OK0201x", "signal = true"},
      {lg_get("screen_off"), "sv 01 03 ff", "v 01 OK0300x", "screen_off = false"},
      {lg_get("pm_mode"), "sn 01 0c ff", "n 01 OK0c05x", "pm_mode = network_ready"},
      {lg_ask("sn", {0x0B, 0xFF}), "sn 01 0b ff", "n 01 OK0b00x", "0B 00"},
      {lg_ask("sn", {0xA9, 0xFF}), "sn 01 a9 ff", "n 01 OKa900x", "A9 00"}};
  for (const auto& [dialogue, request, reply, meaning] : captures) {
    EXPECT_EQ(dialogue.sent(), ascii(request + "\r"));
    EXPECT_EQ(dialogue.hears(ascii(reply)), meaning);
  }
}

TEST(Lg, IdsAreInHexAndComparedAsNumbers) {
  const Dialogue volume = Dialogue::set("lg-signage", "volume", "50", 10);
  EXPECT_EQ(volume.sent(), bytes_of("6B 66 20 30 61 20 33 32 0D"));
  EXPECT_EQ(volume.hears("66 20 30 61 20 4F 4B 33 32 78"), "done");
  for (const char* reply : {"'f a OK32x'", "'f 0A OK32x'", "'f 000a OK32x'"}) {
    EXPECT_EQ(volume.hears(reply), "done") << reply;
  }
  for (const char* reply : {"'f 10 OK32x'", "'f 10a OK32x'", "'f 01 OK32x'"}) {
    EXPECT_EQ(volume.hears(reply), "no reply") << reply;
  }
  EXPECT_EQ(Dialogue::set("lg-signage", "power", "off", 0).sent(), ascii("ka 00 00\r"));
}

TEST(Lg, RepliesThatShareALetterAreToldApartWhereTheyDiffer) {
  EXPECT_EQ(lg_get("signal").hears("'v 01 OK0300x'"), "no reply");
  EXPECT_EQ(lg_get("signal").hears("'v 01 OK3735554835462d484ax'"), "no reply");
  EXPECT_EQ(lg_get("model").hears("'v 01 OK0201x'"), "no reply");
  EXPECT_EQ(lg_get("temperatures_c").hears("'n 01 OK0c05x'"), "no reply");
  EXPECT_EQ(lg_get("pm_mode").hears("'n 01 OK0cx'"), "no reply");
  EXPECT_EQ(lg_get("volume").hears("'g 01 OK32x'"), "no reply");
}

TEST(Lg, ARefusalIsNeverAReading) {
  for (const char* reply : {"'w 01 NG00x'", "'w 01 NGffx'", "'w 01 NGx'", "'w 01 NG?x'"}) {
    EXPECT_EQ(lg_get("fan_fault").hears(reply), "refused") << reply;
  }
  EXPECT_EQ(lg_ask("sv", {0x07, 0xFF}).hears("'v 01 NG00x'"), "refused");
}

TEST(Lg, AReplyIsFoundAmongEchoesLineEndsAndRemnants) {
  for (const char* before : {"'kf 01 ff' 0D", "0D 0A", "'x'", "'f 01 OK1'", "'x 01 OK01x'"}) {
    EXPECT_EQ(lg_get("volume").hears(std::string(before) + " 'f 01 OK0Ax'"), "volume = 10");
  }
  EXPECT_EQ(lg_get("serial_number").hears("'y 01 OK912Ka 01 OK01x'"), "no reply");
}

TEST(Lg, OddValues) {
  EXPECT_EQ(lg_get("mute").hears("'e 01 OK00x'"), "mute = true");
  EXPECT_EQ(Dialogue::set("lg-signage", "mute", "false").sent(), ascii("ke 01 01\r"));
  EXPECT_EQ(lg_get("source").hears("'b 01 OKa0x'"), "source = hdmi1");
  EXPECT_EQ(lg_get("power").hears("'a 1 OK1x'"), "power = ON");
  EXPECT_EQ(lg_get("operating_hours").hears("'l 01 OK1000ax'"), "operating_hours = 65546");
  EXPECT_EQ(lg_get("serial_number").hears("'y 01 OK313233343536x'"),
            "serial_number = 313233343536");
  EXPECT_EQ(lg_get("fan_fault").hears("'w 01 OK02x'"), "no value");
}

TEST(Lg, NoReadPressesAKey) {
  for (const Read& read : built_in().find("lg-signage")->reads()) {
    EXPECT_NE(Dialogue("lg-signage", read.request).sent(), ascii("mc 01 ff\r"));
  }
}

TEST(Lg, ModelsAreFoundAsInvoicesSpellThem) {
  EXPECT_EQ(profile_for("LG 75UH5F-H 75\" UHD Signage"), "lg-signage");
  EXPECT_EQ(profile_for("LG Electronics 55UH5J-H.AEU"), "lg-signage?");
  EXPECT_EQ(profile_for("43UL3J-E"), "lg-signage?");
  EXPECT_EQ(profile_for("LG 55UM7100PLB"), "");
}

}  // namespace
}  // namespace panelfleet::profiles
