#include "panel/rig.hpp"

namespace panelfleet::panel {
namespace {

void read_temperatures(Rig& rig, std::initializer_list<int> readings) {
  for (const int celsius : readings) {
    rig.change("temperatures_c", fmt::format("[{}]", celsius));
    rig.clock.advance(1min);
  }
}

TEST(Alerts, UnreachableSitsOutABlipAndIsRaisedOnceAcrossARestart) {
  Rig rig({.profile = "benq-st"});
  rig.chain.plug(false);
  rig.clock.advance(12s);
  rig.chain.plug(true);
  rig.clock.advance(5min);
  EXPECT_THAT(rig.alerts, IsEmpty());

  rig.chain.plug(false);
  rig.clock.advance(1min);
  rig.restart();
  rig.clock.advance(1h);
  EXPECT_THAT(rig.state().alerts(), ElementsAre(State::UNREACHABLE));
  rig.chain.plug(true);
  rig.clock.advance(1min);
  EXPECT_THAT(rig.alerts, ElementsAre("+UNREACHABLE", "-UNREACHABLE"));
}

TEST(Alerts, OverheatHasDebounceAndHysteresisAcrossARestart) {
  Rig rig({.profile = "iiyama-classic"});
  read_temperatures(rig, {70, 50, 61, 60, 60});
  EXPECT_THAT(rig.alerts, IsEmpty());
  read_temperatures(rig, {61, 62, 59, 61, 58});
  rig.restart();
  rig.clock.advance(1h);
  EXPECT_THAT(rig.alerts, ElementsAre("+OVERHEAT"));
  read_temperatures(rig, {57});
  EXPECT_THAT(rig.alerts, ElementsAre("+OVERHEAT", "-OVERHEAT"));
}

TEST(Alerts, NoSignalNeedsAPanelThatIsOn) {
  Rig rig({.profile = "benq-rp"});
  rig.change("signal", "false");
  rig.clock.advance(20s);
  EXPECT_THAT(rig.alerts, IsEmpty());
  rig.clock.advance(30s);
  rig.restart();
  rig.clock.advance(1h);
  EXPECT_THAT(rig.alerts, ElementsAre("+NO_SIGNAL"));
  rig.set(R"({"power":"off"})");
  rig.clock.advance(1h);
  EXPECT_THAT(rig.alerts, ElementsAre("+NO_SIGNAL", "-NO_SIGNAL"));
}

TEST(Alerts, APushedAlertEndsAfterAQuietTime) {
  Rig rig({.profile = "neovo-qx"});
  for (int push = 0; push < 3; ++push) {
    ASSERT_TRUE(rig.chain.push_alert(rig.screen(), State::BACKLIGHT_FAULT));
    rig.clock.advance(14min);
  }
  EXPECT_THAT(rig.alerts, ElementsAre("+BACKLIGHT_FAULT"));
  rig.clock.advance(2min);
  EXPECT_THAT(rig.alerts, ElementsAre("+BACKLIGHT_FAULT", "-BACKLIGHT_FAULT"));
}

TEST(Alerts, APushedOverheatEndsWhenTheTemperatureFalls) {
  Rig rig({.profile = "neovo-qx"});
  read_temperatures(rig, {50, 50});
  ASSERT_TRUE(rig.chain.push_alert(rig.screen(), State::OVERHEAT));
  read_temperatures(rig, {51, 50, 49});
  EXPECT_THAT(rig.alerts, ElementsAre("+OVERHEAT"));
  read_temperatures(rig, {47, 47});
  EXPECT_THAT(rig.alerts, ElementsAre("+OVERHEAT", "-OVERHEAT"));
}

TEST(Alerts, AQxThatIsOnlyAssumedOffCanOverheatAndPush) {
  Rig rig({.profile = "neovo-qx", .boot = 0s});
  rig.set(R"({"power":"off"})");
  rig.change("power", R"("on")");
  read_temperatures(rig, {95, 95, 95});
  ASSERT_TRUE(rig.chain.push_alert(rig.screen(), State::BACKLIGHT_FAULT));
  rig.clock.advance(1s);
  EXPECT_EQ(rig.state().power(), State::OFF);
  EXPECT_THAT(rig.alerts, ElementsAre("+OVERHEAT", "+BACKLIGHT_FAULT"));
}

TEST(Alerts, AnotherSerialNumberIsAReplacementEvenIfTheAgentWasDown) {
  Rig rig({.profile = "iiyama-classic"});
  rig.changes.clear();
  rig.change("serial_number", R"("NEW00000000001")");
  rig.restart();
  rig.clock.advance(1min);
  EXPECT_THAT(rig.changes, ElementsAre("serial_number=NEW00000000001 by panel"));
  EXPECT_THAT(rig.state().alerts(), ElementsAre(State::PANEL_REPLACED));
  rig.restart();
  rig.clock.advance(1h);
  EXPECT_THAT(rig.alerts, ElementsAre("+PANEL_REPLACED", "-PANEL_REPLACED"));
}

}  // namespace
}  // namespace panelfleet::panel
