#include "panel/rig.hpp"

namespace panelfleet::panel {
namespace {

TEST(Orders, AreCheckedWholeBeforeAByteIsSent) {
  Rig rig({.profile = "iiyama-classic"});
  const std::map<std::string, v1::Result::Outcome> cases{
      {R"("volume":61)", v1::Result::INVALID},
      {R"("volme":1)", v1::Result::INVALID},
      {R"("volume":1,"VOLUME":2)", v1::Result::INVALID},
      {R"("source":"scart")", v1::Result::INVALID},
      {R"("source":"hdmi4")", v1::Result::UNSUPPORTED},
      {R"("wake_on_lan":true)", v1::Result::UNSUPPORTED},
      {R"("serial_number":"x")", v1::Result::UNSUPPORTED},
  };
  for (const auto& [values, outcome] : cases) {
    EXPECT_THAT(rig.set(fmt::format(R"({{"power":"off",{}}})", values)), Ends(outcome)) << values;
  }
  EXPECT_THAT(rig.sets(), IsEmpty());
  EXPECT_THAT(rig.set(R"({"volme":1})").detail(), HasSubstr("did you mean volume?"));
}

TEST(Orders, AFactoryResetNeedsForce) {
  Rig rig({.profile = "benq-rp"});
  const v1::Result refused = rig.set(R"({"factory_reset":true})");
  EXPECT_THAT(refused, Ends(v1::Result::REFUSED));
  EXPECT_TRUE(refused.can_force());
  const v1::Result invalid = rig.set(R"({"factory_reset":true,"volume":999})");
  EXPECT_THAT(invalid, Ends(v1::Result::INVALID));
  EXPECT_FALSE(invalid.can_force());
  EXPECT_THAT(rig.set(R"({"factory_reset":true})", {.force = true}), IsUnverified());
  EXPECT_THAT(rig.sets(), ElementsAre("factory_reset=true"));
}

TEST(Orders, AValueThatSharesAFrameKeepsWhatChangedSinceThePoll) {
  Rig rig({.profile = "iiyama-classic"});
  rig.changes.clear();
  rig.change("contrast", "11");
  EXPECT_THAT(rig.set(R"({"brightness":22})"), IsVerified());
  EXPECT_EQ(rig.truth("contrast"), "11");
  EXPECT_THAT(rig.changes, ElementsAre("contrast=11 by panel", "brightness=22 by command:test"));
}

TEST(Orders, WhatGovernsOtherSettingsGoesFirstAndARebootLast) {
  Rig rig({.profile = "benq-rp", .faults = R"({"presets_overwrite":true})"});
  const v1::Result result = rig.set(
      R"({"reboot":true,"brightness":22,"picture_mode":"bright","source":"vga","picture_reset":true})",
      {.force = true});
  EXPECT_THAT(result, Ends(v1::Result::OK));
  EXPECT_THAT(rig.sets(), ElementsAre("picture_reset=true", "source=vga", "picture_mode=bright",
                                      "brightness=22", "reboot=true"));
  EXPECT_EQ(rig.truth("brightness"), "22");
}

TEST(Orders, WhatAPresetHasChangedIsReadAgain) {
  Rig rig({.profile = "benq-rp", .faults = R"({"presets_overwrite":true})"});
  const std::string before = rig.truth("contrast");
  EXPECT_THAT(rig.set(R"({"picture_mode":"bright"})"), IsVerified());
  rig.clock.advance(3s);
  EXPECT_NE(rig.truth("contrast"), before);
  EXPECT_EQ(to_text(rig.state().settings().at("contrast")), rig.truth("contrast"));
}

TEST(Orders, AValueThatChangesBeforeTheEndIsNotVerified) {
  Rig rig({.profile = "benq-st"});
  const auto& result = rig.submit(R"({"brightness":22,"volume":3})");
  while (rig.sets().size() < 2) rig.clock.advance(1ms);
  rig.change("brightness", "50");
  EXPECT_THAT(rig.await(result), Ends(v1::Result::MISMATCH));
  EXPECT_THAT(result->detail(), HasSubstr("brightness was set to 22"));
  EXPECT_EQ(to_text(record_value(result->values())), R"({"volume":3})");
}

TEST(Orders, NothingIsSetAtAnotherPanelsMacInAFamilyWithNoSerialNumber) {
  Rig rig({.profile = "a6-interactive"});
  rig.neighbour_mac = rig.screen().mac();
  rig.restart();
  rig.clock.advance(1min);
  rig.neighbour_mac = Mac{2, 0, 0, 0, 0, 9};
  rig.known_elsewhere = to_string(*rig.neighbour_mac);
  rig.chain.hang_up();
  rig.clock.advance(1ms);
  EXPECT_THAT(rig.set(R"({"volume":3})"), Ends(v1::Result::REFUSED));
  EXPECT_THAT(rig.alerts, ElementsAre("+WRONG_PANEL"));
  EXPECT_EQ(rig.records["p0"].neighbour_mac(), to_string(rig.screen().mac()));
}

TEST(Orders, AGetReadsThePanelAndNotThePoll) {
  Rig rig({.profile = "benq-st"});
  rig.change("volume", "77");
  const v1::Result result = rig.set("{}", {.get = {" Volume", "power"}});
  EXPECT_THAT(result, IsVerified());
  EXPECT_EQ(to_text(record_value(result.values())), R"({"power":"ON","volume":77})");
}

TEST(Orders, ANewerValueSupersedesAWaitingOneAndNeverAKey) {
  Rig rig({.profile = "neovo-qx"});
  rig.submit(R"({"volume":1})");
  const auto& second = rig.submit(R"({"volume":2})");
  rig.submit(R"({"key":"menu"})");
  rig.submit(R"({"key":"menu"})");
  EXPECT_THAT(rig.set(R"({"volume":3})"), IsVerified());
  EXPECT_THAT(*second, Ends(v1::Result::SUPERSEDED));
  EXPECT_THAT(rig.sets(), ElementsAre("volume=1", "key=menu", "key=menu", "volume=3"));
}

TEST(Orders, AWaitingOnStaysAheadOfWhatNeedsIt) {
  Rig rig({.profile = "benq-st"});
  rig.submit(R"({"power":"off"})");
  rig.submit(R"({"power":"on"})");
  rig.submit(R"({"volume":2})");
  rig.set(R"({"power":"on"})");
  EXPECT_THAT(rig.sets(), ElementsAre("power=OFF", "power=ON", "volume=2", "power=ON"));
}

TEST(Orders, SixtyFourWaitAndNoneExpiresOnASlowLine) {
  Rig rig({.profile = "neovo-qx", .kind = Address::Kind::serial, .panels = 8});
  for (int panel = 1; panel < 8; ++panel) {
    for (int i = 0; i < 64; ++i) rig.submit(R"({"key":"up"})", {}, panel);
  }
  for (int i = 0; i < 64; ++i) rig.submit(R"({"key":"up"})");
  const auto& last = rig.submit(R"({"key":"up"})");
  EXPECT_THAT(rig.set(R"({"key":"up"})"), Ends(v1::Result::BUSY));
  EXPECT_THAT(rig.await(last), IsUnverified());
  EXPECT_EQ(rig.sets().size(), 65);
}

TEST(Orders, OneThatWaitsTooLongExpiresOnTimeAndNeverRuns) {
  Rig rig({.profile = "iiyama-classic", .boot = 60s});
  rig.set(R"({"power":"off"})");
  rig.submit(R"({"power":"on"})");
  const auto& stale = rig.submit(R"({"power":"off"})", {.expires = rig.clock.now() + 5s});
  rig.clock.advance(6s);
  EXPECT_THAT(stale.value(), Ends(v1::Result::EXPIRED));
  rig.clock.advance(5min);
  EXPECT_EQ(rig.truth("power"), "ON");
}

TEST(Orders, ASetThatWentOutBeforeItExpiredIsReadBack) {
  Rig rig({.profile = "benq-st", .faults = R"({"drop_acks":true})"});
  EXPECT_THAT(rig.set(R"({"volume":3})", {.expires = rig.clock.now() + 1s}), IsVerified());
  EXPECT_THAT(rig.sets(), ElementsAre("volume=3"));
}

TEST(Orders, AnInterruptionAnswersAllAtOnce) {
  Rig rig({.profile = "neovo-qx"});
  const auto& running = rig.submit(R"({"volume":1})");
  const auto& waiting = rig.submit(R"({"mute":true})");
  rig.panel().interrupt("removed");
  EXPECT_THAT(running.value(), Ends(v1::Result::INTERRUPTED));
  EXPECT_THAT(waiting.value(), Ends(v1::Result::INTERRUPTED));
}

}  // namespace
}  // namespace panelfleet::panel
