// What LG's profile asks of the means that all profiles share.
#include "panel/rig.hpp"

namespace panelfleet::panel {
namespace {

TEST(Lg, RepliesWithTheSameLetterNeverChangePlaces) {
  for (const auto kind : {Address::Kind::lan, Address::Kind::serial}) {
    Rig rig({.profile = "lg-signage", .kind = kind, .faults = R"({"doubled":true,"split":true})"});
    // Each of the three is answered by g, and wake_on_lan and fan_fault by w.
    rig.set(R"({"backlight":1,"contrast":77,"off_without_signal":false,"wake_on_lan":false})");
    rig.changes.clear();
    rig.context.poll.settings = 10s;
    rig.clock.advance(2h);
    for (const int late : {1900, 2100, 4100}) {
      rig.fault(fmt::format(R"({{"late_ms":{}}})", late));
      rig.clock.advance(10min);
    }
    EXPECT_THAT(rig.changes, ::testing::Each(::testing::ContainsRegex("^(link|power=ON)")));
    EXPECT_THAT(rig.alerts, ::testing::Each(HasSubstr("UNREACHABLE")));
  }
}

TEST(Lg, FaultsAreAlertsAndARefusalIsNone) {
  Rig rig({.profile = "lg-signage"});
  rig.change("fan_fault", "true");
  rig.change("backlight_fault", "true");
  rig.clock.advance(2min);
  rig.change("fan_fault", "false");
  rig.clock.advance(2min);
  EXPECT_THAT(rig.alerts, ElementsAre("+BACKLIGHT_FAULT", "+FAN_FAULT", "-FAN_FAULT"));

  Rig fanless({.profile = "lg-signage", .faults = R"({"refuse_optional":true})"});
  fanless.clock.advance(1h);
  EXPECT_THAT(fanless.alerts, IsEmpty());
  EXPECT_FALSE(fanless.state().settings().contains("fan_fault"));
}

TEST(Lg, ASourceIsConfirmedByItsPcCode) {
  Rig rig({.profile = "lg-signage", .faults = R"({"other_codes":true})"});
  EXPECT_THAT(rig.set(R"({"source":"hdmi2"})"), IsVerified());
  EXPECT_EQ(rig.state().source(), "hdmi2");
}

TEST(Lg, EnergySavingIsSetAheadOfTheBacklightThatItWouldBlock) {
  Rig rig({.profile = "lg-signage"});
  EXPECT_THAT(rig.set(R"({"backlight":40,"energy_saving":"off"})"), IsVerified());
  EXPECT_THAT(rig.sets(), ElementsAre("energy_saving=off", "backlight=40"));
}

TEST(Lg, OffIsRefusedWhereNothingCouldWakeIt) {
  Rig rig({.profile = "lg-signage", .mac_listed = false});
  rig.change("pm_mode", R"("power_off")");
  const v1::Result refused = rig.set(R"({"power":"off"})");
  EXPECT_THAT(refused, Ends(v1::Result::REFUSED));
  EXPECT_THAT(refused.detail(), HasSubstr("pm_mode to network_ready"));
  EXPECT_THAT(rig.sets(), IsEmpty());

  EXPECT_THAT(rig.set(R"({"power":"off","pm_mode":"network_ready"})"), IsVerified());
  const uint32_t before = rig.screen().truth().requests();
  rig.clock.advance(1000s);
  EXPECT_NEAR(rig.screen().truth().requests() - before, 100, 1) << "only power is polled";
  EXPECT_THAT(rig.set(R"({"power":"on"})"), IsVerified());
}

TEST(Lg, NetworkReadyNeedsWakeOnLanToo) {
  Rig rig({.profile = "lg-signage"});
  // It has not been polled since.
  rig.change("wake_on_lan", "false");
  const v1::Result refused = rig.set(R"({"power":"off"})");
  EXPECT_THAT(refused, Ends(v1::Result::REFUSED));
  EXPECT_THAT(refused.detail(), HasSubstr("set wake_on_lan to true"));

  EXPECT_THAT(rig.set(R"({"power":"off","wake_on_lan":true})"), IsVerified());
  EXPECT_THAT(rig.set(R"({"power":"on","wake_on_lan":false})"), IsVerified());
  EXPECT_THAT(rig.set(R"({"power":"off"})", {.force = true}), Ends(v1::Result::OK));
  rig.clock.advance(1h);
  EXPECT_THAT(rig.set(R"({"power":"on"})"), Ends(v1::Result::UNREACHABLE));
}

TEST(Lg, AScreenThatIsOutIsOffWhateverPowerReads) {
  Rig rig({.profile = "lg-signage", .faults = R"({"reports_on_when_off":true})"});
  EXPECT_THAT(rig.set(R"({"power":"off","pm_mode":"screen_off_always"})"), IsVerified());
  rig.changes.clear();
  rig.clock.advance(8h);
  EXPECT_THAT(rig.changes, IsEmpty());
  EXPECT_EQ(rig.state().power(), State::OFF);
  EXPECT_EQ(rig.set("{}", {.get = {"power"}}).values().at("power").string_value(), "OFF");

  EXPECT_THAT(rig.set(R"({"power":"on"})"), IsVerified());
  EXPECT_EQ(rig.state().power(), State::ON);
  rig.change("power", R"("off")");
  rig.clock.advance(2min);
  EXPECT_EQ(rig.state().power(), State::OFF) << "by its remote control";
  rig.change("power", R"("on")");
  rig.clock.advance(30s);
  EXPECT_EQ(rig.state().power(), State::ON);
}

TEST(Lg, AModelThatCannotTellWhetherItsScreenIsLitGoesByPower) {
  Rig rig({.profile = "lg-signage", .faults = R"({"refuse_optional":true})"});
  EXPECT_EQ(rig.state().power(), State::ON);
  EXPECT_THAT(rig.set(R"({"power":"off"})"), IsVerified());
  EXPECT_THAT(rig.set(R"({"power":"on"})"), IsVerified());
}

TEST(Lg, InThePlainModeItIsWokenByItsMacOrItsSerialPort) {
  for (const auto kind : {Address::Kind::lan, Address::Kind::serial}) {
    Rig rig({.profile = "lg-signage", .kind = kind, .mac_listed = kind == Address::Kind::lan});
    rig.change("pm_mode", R"("power_off")");
    EXPECT_THAT(rig.set(R"({"power":"off"})"), Ends(v1::Result::OK));
    rig.clock.advance(8h);
    EXPECT_EQ(rig.state().link(), kind == Address::Kind::lan ? State::ASLEEP : State::ONLINE);
    EXPECT_THAT(rig.set(R"({"power":"on"})"), IsVerified());
  }
}

}  // namespace
}  // namespace panelfleet::panel
