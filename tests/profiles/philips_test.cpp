// Literal bytes from Philips panels, as their owners published them, and from the specification.

#include "protocol/parser.hpp"
#include "support.hpp"

namespace panelfleet::profiles {
namespace {

using protocol::Frame;

// One panel with id 1, in one variant of its profile's framing.
class PhilipsPanel {
 public:
  explicit PhilipsPanel(const char* profile, uint8_t variant = 0)
      : profile_(*built_in().find(profile)), variant_(variant) {}

  // Each checks the bytes of a request, and returns what comes of the bytes that follow it.

  std::string get(const char* name, std::string_view sent, std::string_view received) const {
    return ask(profile_.find(name)->read()->request, sent, received, profile_.find(name));
  }

  std::string set(const char* name, std::string_view value, std::string_view sent,
                  std::string_view received, std::string_view current = "") const {
    const Setting& setting = *profile_.find(name);
    const Value parsed = setting.parse(value_of(value)).value();
    return ask(setting.encode(parsed, Medium::lan, bytes_of(current)).value(), sent, received);
  }

  std::string ask(Frame request, std::string_view sent, std::string_view received,
                  const Setting* setting = nullptr) const {
    request.monitor_id = 1;
    request.variant = variant_;
    EXPECT_EQ(protocol::to_hex(encode(profile_.framing(), request)), sent);
    protocol::Parser parser(profile_.framing());
    parser.feed(bytes_of(received));
    for (const Frame& reply : parser.salvage(protocol::ScanContext::after(request))) {
      const auto match = match_reply(profile_.framing(), request, reply);
      if (match == protocol::ReplyMatch::unrelated) continue;
      if (match == protocol::ReplyMatch::refused) return "refused";
      if (setting == nullptr) return "accepted";
      const auto value = setting->decode(reply.data);
      return value ? to_text(*value) : "no reading";
    }
    return "no reply";
  }

 private:
  const Profile& profile_;
  uint8_t variant_;
};

PhilipsPanel with_group() { return PhilipsPanel("philips-sicp"); }
PhilipsPanel without_group() { return PhilipsPanel("philips-sicp", 1); }

TEST(Philips, CapturesFromRealPanels) {
  EXPECT_EQ(with_group().get("power", "05 01 00 19 1D", "06 01 01 19 02 1D"), "ON");
  for (const char* profile : {"philips-sicp", "philips-sicp-legacy"}) {
    EXPECT_EQ(PhilipsPanel(profile, 1).set("power", "on", "05 01 18 02 1E", "05 01 00 06 02"),
              "accepted");
  }
}

TEST(Philips, CapturesFromAPanelThatSpeaksA6) {
  for (const char* profile : {"iiyama-classic", "iiyama-modern"}) {
    SCOPED_TRACE(profile);
    const PhilipsPanel panel(profile);
    EXPECT_EQ(panel.get("power", "A6 01 00 00 00 03 01 19 BC", "21 01 00 00 04 01 19 02 3E"), "ON");
    EXPECT_EQ(panel.get("volume", "A6 01 00 00 00 03 01 45 E0", "21 01 00 00 04 01 45 32 52"),
              "50");
    EXPECT_EQ(panel.get("aspect_ratio", "A6 01 00 00 00 03 01 3B 9E", "21 01 00 00 04 01 3B 00 1E"),
              "4_3");
    for (const auto& [name, value] :
         {std::pair("brightness", "100"), {"contrast", "50"}, {"sharpness", "50"}}) {
      EXPECT_EQ(
          panel.get(name, "A6 01 00 00 00 03 01 33 96", "21 01 00 00 08 01 33 64 00 32 32 00 7E"),
          value);
    }
    EXPECT_EQ(panel.get("operating_hours", "A6 01 00 00 00 04 01 0F 02 AF",
                        "21 01 00 00 05 01 0F 64 7B 34"),
              "25723");
    // HDMI by that model's own table, which no built-in profile has.
    EXPECT_EQ(panel.ask({.kind = Frame::Kind::set, .code = 0xAC, .data = bytes_of("06 02 01 00")},
                        "A6 01 00 00 00 07 01 AC 06 02 01 00 08", "21 01 00 00 04 01 00 00 25"),
              "accepted");
    EXPECT_EQ(
        panel.get("temperatures_c", "A6 01 00 00 00 03 01 2F 8A", "21 01 00 00 04 01 00 03 26"),
        "refused");
  }
}

TEST(Philips, ExamplesOfTheSpecification) {
  const PhilipsPanel panel = with_group();
  EXPECT_EQ(panel.get("volume", "05 01 00 45 41", "07 01 00 45 16 0A 5F"), "22");
  EXPECT_EQ(panel.get("volume", "05 01 00 45 41", "06 01 01 45 64 27"), "100");
  EXPECT_EQ(panel.get("audio_out_volume", "05 01 00 45 41", "06 01 01 45 64 27"), "no reading");
  EXPECT_EQ(panel.set("volume", "22", "06 01 00 44 16 55", "06 01 01 00 06 00", "64"), "accepted");
  EXPECT_EQ(panel.get("contrast", "05 01 00 33 37", "0C 01 00 33 37 37 37 37 37 37 03 3D"), "55");
  EXPECT_EQ(panel.get("apm", "05 01 00 D1 D5", "06 01 00 D1 00 D6"), "off");
  // "RGB and video off", on a model whose network does not hang on this setting.
  EXPECT_EQ(panel.get("power_save_mode", "05 01 00 D3 D7", "06 01 00 D3 00 D4"), "no reading");
}

TEST(Philips, NackAndNavAreBothRefusals) {
  for (const char* reply : {"06 01 01 00 15 13", "06 01 00 00 18 1F"}) {
    EXPECT_EQ(with_group().get("power", "05 01 00 19 1D", reply), "refused");
  }
  for (const char* reply : {"05 01 00 15 11", "05 01 00 18 1C"}) {
    EXPECT_EQ(without_group().set("power", "on", "05 01 18 02 1E", reply), "refused");
  }
}

TEST(Philips, NoFrameOfTheOtherFormIsAnAnswer) {
  EXPECT_EQ(with_group().get("power", "05 01 00 19 1D", "05 01 19 02 1F 05 01 00 18 1C"),
            "no reply");
  EXPECT_EQ(without_group().get("power", "04 01 19 1C",
                                "05 01 00 19 1D 06 01 01 19 02 1D 06 01 00 00 15 12"),
            "no reply");
  EXPECT_EQ(without_group().get("power", "04 01 19 1C", "05 01 19 02 1F"), "ON");
}

TEST(Philips, AnEchoIsNoReport) {
  const char* hours = "06 01 00 0F 02 0A";
  EXPECT_EQ(with_group().get("operating_hours", hours, hours), "no reply");
  EXPECT_EQ(with_group().get("operating_hours", hours, "06 01 00 0F 02 0A 07 01 00 0F 02 00 0B"),
            "512");
  // Without the group byte, these bytes would be a NACK.
  EXPECT_EQ(with_group().get("serial_number", "05 01 00 15 11", "05 01 00 15 11"), "no reply");
}

TEST(Philips, AReplyIsFoundBehindBytesThatLookLikeSizes) {
  EXPECT_EQ(with_group().get("power", "05 01 00 19 1D", "21 25 06 01 06 01 01 19 01 1E"), "OFF");
  EXPECT_EQ(with_group().get("power", "05 01 00 19 1D", "06 02 01 19 02 1E"), "no reply");
}

TEST(Philips, OneSocketHasTheCodesOfTwoVersions) {
  const Setting& source = setting_of("philips-sicp", "source");
  const auto read = [&](const char* data) { return to_text(*source.decode(bytes_of(data))); };
  EXPECT_EQ(read("0D 09 01 00"), "hdmi1");
  EXPECT_EQ(read("FD 0A 01 00"), "hdmi1");
  EXPECT_EQ(read("0A"), "displayport");
  EXPECT_EQ(read("FD 0D"), "displayport");
  // HDMI in one copy of 1.6, and S-Video elsewhere.
  EXPECT_EQ(read("FD 02"), "unknown_253");
  EXPECT_EQ(read("FD"), "unknown_253");
}

TEST(Philips, ASignedTintIsWrittenBackAsItWas) {
  EXPECT_EQ(with_group().set("brightness", "20", "0C 01 00 32 14 37 37 0A FF 37 03 EA",
                             "06 01 01 00 06 00", "37 37 37 0A FF 37 03"),
            "accepted");
}

}  // namespace
}  // namespace panelfleet::profiles
