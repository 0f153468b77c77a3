// Literal bytes from an NEC panel, as its owner published them, and from NEC's manuals.

#include "dialogue.hpp"

namespace panelfleet::profiles {
namespace {

Dialogue nec_get(std::string_view name, uint8_t monitor_id = 1) {
  return Dialogue::get("sharp-nec", name, monitor_id);
}

Dialogue nec_set(std::string_view name, std::string_view value, uint8_t monitor_id = 1) {
  return Dialogue::set("sharp-nec", name, value, monitor_id);
}

std::string nec_reading(std::string_view name, std::string_view data) {
  return to_text(setting_of("sharp-nec", name).decode(bytes_of(data)).value_or(text_value("none")));
}

// An M551: https://github.com/PepperDash/epi-nec-display, "documents/NEC M551 responses.txt".
TEST(Nec, CapturesFromARealPanel) {
  // The log's request has a small d, which the panel took only while it was off. We send a capital.
  const Profile& nec = *built_in().find("sharp-nec");
  protocol::Parser parser(nec.framing());
  parser.feed(bytes_of("01 30 41 30 41 30 36 02 30 31 64 36 03 54 0D"));
  EXPECT_EQ(nec.explain(parser.next().value()), "get power");
  const Dialogue power = nec_get("power");
  EXPECT_EQ(power.sent(), bytes_of("01 30 41 30 41 30 36 02 30 31 44 36 03 74 0D"));
  EXPECT_EQ(power.hears("01 30 30 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 34 "
                        "03 71 0D"),
            "power = OFF");
  EXPECT_EQ(power.hears("01 30 30 41 42 30 34 02 42 45 03 01 0D"), "refused");

  const Dialogue source = nec_get("source");
  EXPECT_EQ(source.sent(), bytes_of("01 30 41 30 43 30 36 02 30 30 36 30 03 03 0D"));
  EXPECT_EQ(source.hears("01 30 30 41 44 31 32 02 30 30 30 30 36 30 30 30 30 30 38 38 30 30 31 32 "
                         "03 02 0D"),
            "source = hdmi2");

  const Dialogue off = nec_set("power", "off");
  EXPECT_EQ(off.sent(), bytes_of("01 30 41 30 41 30 43 02 43 32 30 33 44 36 30 30 30 34 03 76 0D"));
  EXPECT_EQ(off.hears("01 30 30 41 42 30 45 02 30 30 43 32 30 33 44 36 30 30 30 34 03 73 0D"),
            "done");
  const Dialogue on = nec_set("power", "on");
  EXPECT_EQ(on.sent(), bytes_of("01 30 41 30 41 30 43 02 43 32 30 33 44 36 30 30 30 31 03 73 0D"));
  EXPECT_EQ(on.hears("01 30 30 41 42 30 45 02 30 30 43 32 30 33 44 36 30 30 30 31 03 76 0D"),
            "done");
}

TEST(Nec, TheCheckByteMayBeCrOrSohOrZero) {
  const Dialogue volume = nec_get("volume");
  EXPECT_EQ(volume.hears("01 '00AD12' 02 '0000620000640048' 03 0D 0D"), "volume = 72");
  EXPECT_EQ(volume.hears("01 '00AD12' 02 '0000620000640059' 03 0D 0D"), "volume = 89");
  EXPECT_EQ(volume.hears("01 '00AD12' 02 '0000620000640044' 03 01 0D"), "volume = 68");
  EXPECT_EQ(volume.hears("01 '00AD12' 02 '0000620000640045' 03 00 0D"), "volume = 69");
  EXPECT_EQ(volume.hears("01 '00AD12' 02 '0000620000640048' 03 0D"), "no reply");
  EXPECT_EQ(volume.hears("01 '00AD12' 02 '0000620000640049' 03 0D 0D"), "no reply");
}

TEST(Nec, IdsAndTheBroadcastAreAddresses) {
  EXPECT_EQ(nec_get("power", 100).sent(), bytes_of("01 30 A4 '0A06' 02 '01D6' 03 91 0D"));
  EXPECT_EQ(nec_set("volume", "50", 0).sent(), bytes_of("01 '0*0E0A' 02 '00620032' 03 1A 0D"));
  EXPECT_EQ(nec_get("power", 2).hears("01 '00AB04' 02 'BE' 03 01 0D"), "no reply");
  EXPECT_EQ(nec_get("power", 2).hears("01 '00BB04' 02 'BE' 03 02 0D"), "refused");
}

TEST(Nec, AReplyAnswersOnlyItsOwnRequest) {
  const char* const volume_report = "01 '00AD12' 02 '0000620000640048' 03 0D 0D";
  const char* const volume_ack = "01 '00AF12' 02 '0000620000640032' 03 02 0D";
  const char* const power_ack = "01 '00AB0E' 02 '00C203D60001' 03 76 0D";
  EXPECT_EQ(nec_set("volume", "50").hears(volume_ack), "done");
  EXPECT_EQ(nec_set("volume", "72").hears(volume_report), "no reply");
  EXPECT_EQ(nec_get("volume").hears(volume_ack), "no reply");
  EXPECT_EQ(nec_get("contrast").hears(volume_report), "no reply");
  EXPECT_EQ(nec_get("power").hears(power_ack), "no reply");
  EXPECT_EQ(nec_get("model").hears(power_ack), "no reply");
  const char* const model_report = "01 '00AB0E' 02 'C31750343033' 03 00 0D";
  EXPECT_EQ(nec_get("model").hears(model_report), "model = P403");
  EXPECT_EQ(nec_get("serial_number").hears(model_report), "no reply");
  EXPECT_EQ(nec_get("model").hears(nec_get("model").sent()), "no reply");
}

TEST(Nec, AResultOtherThanZeroIsNeverAReading) {
  EXPECT_EQ(nec_set("volume", "50").hears("01 '00AF12' 02 '0100620000000000' 03 00 0D"), "refused");
  EXPECT_EQ(nec_set("power", "on").hears("01 '00AB0E' 02 '01C203D60001' 03 77 0D"), "refused");
  EXPECT_EQ(nec_get("power").hears("01 '00AB12' 02 '0201D60000040001' 03 75 0D"), "refused");
  EXPECT_EQ(nec_reading("firmware", "02 01 00 'R1'"), "none");
  EXPECT_EQ(nec_reading("mac_address", "2A 01 02 04 58 C2 32 0D 01 AB"), "none");
}

TEST(Nec, OddValues) {
  EXPECT_EQ(nec_reading("power", "D6 00 00 04 00 02"), "ON");
  EXPECT_EQ(nec_reading("mute", "00 00 02 00 00"), "false");
  // Another kind and another maximum.
  EXPECT_EQ(nec_reading("volume", "01 01 00 00 14"), "20");
  EXPECT_EQ(nec_reading("source", "00 00 88 00 04"), "unknown_4");
  EXPECT_EQ(nec_reading("temperatures_c", "00 FF FF FF F6"), "[-5]");
  EXPECT_EQ(nec_reading("operating_hours", "00 FF FF FF FF"), "none");
  EXPECT_EQ(nec_reading("fan_fault", "90 A0 B0"), "false");
  EXPECT_EQ(nec_reading("signal", "83"), "true");
}

TEST(Nec, ProbeSendsNoSetToChooseASensor) {
  const Read& read = *setting_of("sharp-nec", "temperatures_c").read();
  EXPECT_FALSE(read.safe_to_probe);
  EXPECT_EQ(Dialogue("sharp-nec", read.steps.front()).sent(),
            bytes_of("01 '0A0E0A' 02 '02780001' 03 78 0D"));
}

TEST(Nec, ModelsAreFoundAsInvoicesSpellThem) {
  EXPECT_EQ(profile_for("NEC MultiSync M551 55\""), "sharp-nec");
  EXPECT_EQ(profile_for("Sharp/NEC ME431"), "sharp-nec?");
  EXPECT_EQ(profile_for("Sharp PN-ME552"), "sharp-nec?");
  EXPECT_EQ(profile_for("Sharp PN-R556"), "");
  EXPECT_EQ(profile_for("Dell P2419H"), "");
}

}  // namespace
}  // namespace panelfleet::profiles
