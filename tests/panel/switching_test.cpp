#include "panel/rig.hpp"

namespace panelfleet::panel {
namespace {

constexpr auto on = R"({"power":"on"})";
constexpr auto off = R"({"power":"off"})";
constexpr auto standby = R"({"power":"standby"})";
constexpr auto needs_wol = R"({"when_off":"NEEDS_WAKE_ON_LAN"})";

class EveryFamily : public ::testing::TestWithParam<std::tuple<const char*, Address::Kind>> {
 protected:
  Rig rig{{.profile = std::get<0>(GetParam()), .kind = std::get<1>(GetParam())}};
};

TEST_P(EveryFamily, GoesDarkAndComesBackWithItsOtherValues) {
  EXPECT_THAT(rig.set(R"({"power":"off","volume":3})"), Ends(v1::Result::OK));
  rig.clock.advance(8h);
  EXPECT_TRUE(is_dark(rig.state().power()));
  EXPECT_THAT(rig.alerts, IsEmpty());

  const v1::Result result = rig.set(R"({"volume":9,"power":"on"})");
  EXPECT_THAT(result, Ends(v1::Result::OK));
  EXPECT_EQ(result.verified(), reports_power(rig.profile()));
  EXPECT_EQ(rig.state().power(), State::ON);
  EXPECT_EQ(rig.state().power_assumed(), !reports_power(rig.profile()));
  EXPECT_EQ(rig.sets().front(), "volume=3");
  EXPECT_EQ(rig.sets().back(), "volume=9");
  EXPECT_EQ(rig.truth("power"), "ON");
}

TEST_P(EveryFamily, ThatIsDeadIsUnreachableAndNeverAsleep) {
  rig.fault(R"({"silent":true})");
  EXPECT_THAT(rig.set(off), Ends(v1::Result::UNREACHABLE));
  EXPECT_EQ(rig.state().link(), State::OFFLINE);
  EXPECT_THAT(rig.set(on), Ends(v1::Result::UNREACHABLE));
  EXPECT_FALSE(rig.state().wake_failed());
}

INSTANTIATE_TEST_SUITE_P(
    Switching, EveryFamily,
    ::testing::Combine(::testing::Values("benq-rp", "benq-st", "neovo-qx", "a6-interactive",
                                         "iiyama-classic", "iiyama-modern", "lg-signage",
                                         "sharp-nec"),
                       ::testing::Values(Address::Kind::lan, Address::Kind::serial)));

TEST(Switching, BenqStandbyOverLanNeedsAWayToWake) {
  Rig rig({.profile = "benq-st", .mac_listed = false});
  rig.change("wake_on_lan", "false");
  const v1::Result refused = rig.set(R"({"power":"standby","volume":3})");
  EXPECT_THAT(refused, Ends(v1::Result::REFUSED));
  EXPECT_THAT(refused.detail(), HasSubstr("wake_on_lan"));
  EXPECT_TRUE(refused.can_force());
  EXPECT_THAT(rig.sets(), IsEmpty());

  rig.change("wake_on_lan", "true");
  EXPECT_THAT(rig.set(standby), IsUnverified());
  EXPECT_EQ(rig.state().link(), State::ASLEEP);

  rig.restart();
  rig.clock.advance(8h);
  EXPECT_EQ(rig.state().link(), State::ASLEEP);
  EXPECT_EQ(rig.state().power(), State::STANDBY);
  EXPECT_THAT(rig.set(off), IsUnverified());
  EXPECT_THAT(rig.set(on), IsVerified());
}

TEST(Switching, ForceOverridesTheStandbyGuard) {
  Rig rig({.profile = "benq-rp"});
  rig.change("wake_on_lan", "false");
  EXPECT_THAT(rig.set(standby, {.force = true}), Ends(v1::Result::OK));
  EXPECT_EQ(rig.truth("power"), "STANDBY");
}

TEST(Switching, AnStInStandbyIsWokenOverSerialByOnAlone) {
  Rig rig({.profile = "benq-st", .kind = Address::Kind::serial});
  EXPECT_THAT(rig.set(standby), IsUnverified());
  EXPECT_THAT(rig.set(on), IsVerified());
  EXPECT_EQ(rig.wake_packets, 0);
}

TEST(Switching, ASlowBootIsWaitedOut) {
  Rig rig({.profile = "iiyama-modern", .boot = 85s, .faults = needs_wol});
  EXPECT_THAT(rig.set(off), IsUnverified());
  rig.changes.clear();
  EXPECT_THAT(rig.set(R"({"power":"on","source":"hdmi2"})"), IsVerified());
  EXPECT_GT(rig.wake_packets, 10);
  EXPECT_THAT(rig.changes, ElementsAre("link=ONLINE by command:test", "power=ON by command:test",
                                       "source=hdmi2 by command:test"));
}

TEST(Switching, TheMacComesFromTheNeighbourTableAndSurvivesARestart) {
  Rig rig({.profile = "iiyama-classic", .faults = needs_wol, .mac_listed = false});
  rig.neighbour_mac = rig.screen().mac();
  rig.restart();
  rig.clock.advance(1s);
  rig.set(off);
  rig.neighbour_mac.reset();
  rig.restart();
  EXPECT_THAT(rig.set(on), IsVerified());
}

TEST(Switching, APanelThatFailedToWakeIsNotSwitchedOffAgainUntilItHasWoken) {
  Rig rig({.profile = "iiyama-classic", .faults = R"({"when_off":"NEVER_WAKES"})"});
  rig.set(off);
  const Instant began = rig.clock.now();
  EXPECT_THAT(rig.set(on), Ends(v1::Result::UNREACHABLE));
  EXPECT_GE(rig.clock.now() - began, 90s);
  EXPECT_EQ(rig.state().link(), State::OFFLINE);

  rig.change("power", R"("on")");
  rig.restart();
  rig.clock.advance(1min);
  EXPECT_THAT(rig.set(on), IsVerified());
  EXPECT_TRUE(rig.state().wake_failed());
  EXPECT_THAT(rig.set(off), Ends(v1::Result::REFUSED));
  EXPECT_EQ(rig.truth("power"), "ON");

  rig.fault(needs_wol);
  EXPECT_THAT(rig.set(off, {.force = true}), Ends(v1::Result::OK));
  EXPECT_THAT(rig.set(on), IsVerified());
  EXPECT_THAT(rig.set(off), Ends(v1::Result::OK));
}

TEST(Switching, OffIsNotRepeatedToAPanelThatItWouldWake) {
  Rig rig(
      {.profile = "iiyama-classic", .faults = R"({"second_off_wakes":true,"no_ack_on_off":true})"});
  EXPECT_THAT(rig.set(off), IsVerified());
  EXPECT_THAT(rig.set(off), IsVerified());
  EXPECT_THAT(rig.sets(), ElementsAre("power=OFF"));
}

TEST(Switching, APanelMayLeaveTheNetworkBeforeItAcknowledgesOff) {
  Rig rig({.profile = "a6-interactive",
           .faults = R"({"when_off":"NEEDS_WAKE_ON_LAN","no_ack_on_off":true})"});
  EXPECT_THAT(rig.set(off), IsUnverified());
  EXPECT_EQ(rig.state().link(), State::ASLEEP);
  EXPECT_TRUE(rig.state().power_assumed());
}

TEST(Switching, APanelThatAnsweredAllNightAndThenFallsSilentIsOffline) {
  Rig rig({.profile = "iiyama-classic"});
  rig.set(off);
  rig.clock.advance(3h);
  rig.restart();
  rig.fault(R"({"silent":true})");
  rig.clock.advance(1min);
  EXPECT_EQ(rig.state().link(), State::OFFLINE);
}

TEST(Switching, PowerThatIsAcknowledgedAndIgnoredIsAMismatch) {
  Rig rig({.profile = "benq-st", .faults = R"({"ignore_sets":true})"});
  EXPECT_THAT(rig.set(off), Ends(v1::Result::MISMATCH));
  rig.change("power", R"("off")");
  EXPECT_THAT(rig.set(on), Ends(v1::Result::MISMATCH));
}

TEST(Switching, AQxsAssumedPowerSurvivesARestartAndNotAnOutage) {
  Rig rig({.profile = "neovo-qx"});
  EXPECT_EQ(rig.state().power(), power_unknown);
  rig.set(off);
  rig.restart();
  rig.clock.advance(5min);
  EXPECT_EQ(rig.state().power(), State::OFF);
  EXPECT_TRUE(rig.state().power_assumed());

  rig.chain.plug(false);
  rig.clock.advance(1min);
  rig.chain.plug(true);
  rig.clock.advance(1min);
  EXPECT_EQ(rig.state().link(), State::ONLINE);
  EXPECT_EQ(rig.state().power(), power_unknown);
}

TEST(Switching, AnExpiredOnSendsNothingMore) {
  Rig rig({.profile = "iiyama-classic", .faults = R"({"when_off":"NEVER_WAKES"})"});
  rig.set(off);
  const auto& result = rig.submit(on, {.expires = rig.clock.now() + 5s});
  rig.clock.advance(5s);
  const int sent = rig.wake_packets;
  EXPECT_THAT(rig.await(result), Ends(v1::Result::UNREACHABLE));
  EXPECT_EQ(rig.wake_packets, sent);
  EXPECT_FALSE(rig.state().wake_failed());
}

}  // namespace
}  // namespace panelfleet::panel
