// What Samsung's profile asks of the means that all profiles share.
#include "panel/rig.hpp"

namespace panelfleet::panel {
namespace {

TEST(Samsung, OneReplyGivesSeveralValuesAndTemperaturesStayOutOfTheEvents) {
  Rig rig({.profile = "samsung-mdc"});
  EXPECT_EQ(rig.screen().monitor_id(), 0);
  rig.changes.clear();
  rig.change("temperatures_c", "[-4]");
  rig.change("volume", "9");
  rig.clock.advance(11s);
  EXPECT_THAT(rig.state().temperatures_c(), ElementsAre(-4));
  EXPECT_THAT(rig.samples.back().temperatures_c(), ElementsAre(-4));
  EXPECT_THAT(rig.changes, ElementsAre("volume=9 by panel"));
}

TEST(Samsung, FaultsAreAlertsForAsLongAsTheyAreRead) {
  for (const auto& [setting, alert] :
       std::map<std::string, std::string>{{"fan_fault", "FAN_FAULT"},
                                          {"backlight_fault", "BACKLIGHT_FAULT"},
                                          {"overheated", "OVERHEAT"}}) {
    Rig rig({.profile = "samsung-mdc"});
    rig.change(setting, "true");
    rig.clock.advance(1h);
    rig.restart();
    rig.clock.advance(1h);
    EXPECT_THAT(rig.alerts, ElementsAre("+" + alert));
    rig.change(setting, "false");
    rig.clock.advance(11s);
    EXPECT_THAT(rig.alerts, ElementsAre("+" + alert, "-" + alert));
  }
}

TEST(Samsung, HeatRaisesItsAlertThoughThePanelReportsNoFault) {
  Rig rig({.profile = "samsung-mdc"});
  rig.change("temperatures_c", "[70]");
  rig.clock.advance(1h);
  EXPECT_THAT(rig.alerts, ElementsAre("+OVERHEAT"));
}

TEST(Samsung, WhatItSaysInStandbyIsNotBelieved) {
  Rig rig({.profile = "samsung-mdc", .faults = R"({"refuse_when_off":false})"});
  EXPECT_THAT(rig.set(R"({"power":"off"})"), IsVerified());
  rig.change("mute", "true");
  rig.change("fan_fault", "true");
  const uint32_t before = rig.screen().truth().requests();
  rig.clock.advance(1000s);
  EXPECT_NEAR(rig.screen().truth().requests() - before, 100, 1);
  EXPECT_THAT(rig.set("{}", {.get = {"mute"}}), Ends(v1::Result::REFUSED));
  EXPECT_THAT(rig.alerts, IsEmpty());
  EXPECT_FALSE(rig.state().settings().at("mute").bool_value());
  EXPECT_THAT(rig.state().temperatures_c(), IsEmpty());

  rig.change("fan_fault", "false");
  EXPECT_THAT(rig.set(R"({"power":"on"})"), IsVerified());
  rig.clock.advance(2s);
  EXPECT_EQ(rig.state().temperatures_c_size(), 1);
  EXPECT_EQ(rig.state().source(), "hdmi1");
}

TEST(Samsung, ASourceIsConfirmedByItsOtherCodeAndAfterASilence) {
  Rig rig({.profile = "samsung-mdc", .faults = R"({"other_codes":true,"slow_source_ms":5000})"});
  EXPECT_THAT(rig.set(R"({"source":"hdmi2"})"), IsVerified());
  EXPECT_EQ(rig.state().source(), "hdmi2");
  EXPECT_THAT(rig.changes, ::testing::Not(::testing::Contains(HasSubstr("OFFLINE"))));
}

TEST(Samsung, OffIsRefusedWhereNothingCouldWakeIt) {
  Rig rig({.profile = "samsung-mdc", .mac_listed = false});
  // It has not been polled since.
  rig.change("network_standby", "false");
  const v1::Result refused = rig.set(R"({"power":"off"})");
  EXPECT_THAT(refused, Ends(v1::Result::REFUSED));
  EXPECT_TRUE(refused.can_force());
  EXPECT_THAT(refused.detail(), HasSubstr("set network_standby to true"));
  EXPECT_THAT(rig.set(R"({"power":"off","volume":3})"), Ends(v1::Result::REFUSED));
  EXPECT_THAT(rig.sets(), IsEmpty());

  EXPECT_THAT(rig.set(R"({"power":"off","network_standby":true})"), IsVerified());
  rig.clock.advance(8h);
  EXPECT_THAT(rig.set(R"({"power":"on"})"), IsVerified());
}

TEST(Samsung, WithoutNetworkStandbyItIsWokenByItsMacOrItsSerialPort) {
  for (const auto kind : {Address::Kind::lan, Address::Kind::serial}) {
    Rig rig({.profile = "samsung-mdc", .kind = kind, .mac_listed = kind == Address::Kind::lan});
    rig.change("network_standby", "false");
    EXPECT_THAT(rig.set(R"({"power":"off"})"), Ends(v1::Result::OK));
    rig.clock.advance(8h);
    EXPECT_EQ(rig.state().link(), kind == Address::Kind::lan ? State::ASLEEP : State::ONLINE);
    EXPECT_THAT(rig.set(R"({"power":"on"})"), IsVerified());
  }
}

TEST(Samsung, AFailureToWakeNamesTheSetting) {
  Rig rig({.profile = "samsung-mdc", .faults = R"({"when_off":"NEVER_WAKES"})"});
  rig.set(R"({"power":"off"})");
  rig.clock.advance(1h);
  EXPECT_THAT(rig.set(R"({"power":"on"})").detail(), HasSubstr("set network_standby to true"));
  rig.change("power", R"("on")");
  rig.clock.advance(1min);
  const v1::Result refused = rig.set(R"({"power":"off"})");
  EXPECT_THAT(refused, Ends(v1::Result::REFUSED));
  EXPECT_THAT(refused.detail(), HasSubstr("Max Power Saving"));
}

}  // namespace
}  // namespace panelfleet::panel
