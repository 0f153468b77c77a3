// Philips's two forms of frame, which the line tells apart, and its guard.
#include "panel/rig.hpp"

namespace panelfleet::panel {
namespace {

constexpr const char* no_group_byte = R"({"variant":1})";

class PhilipsForms : public ::testing::TestWithParam<Address::Kind> {
 protected:
  static Rig::Options philips(std::string faults = "{}", int panels = 1) {
    return {.profile = "philips-sicp",
            .kind = GetParam(),
            .panels = panels,
            .faults = std::move(faults)};
  }
};

TEST_P(PhilipsForms, APanelWithoutTheGroupByteReadsTheSameOnARoughLine) {
  const auto readings = [](Rig& rig) {
    rig.records["p0"].mutable_readings()->erase("operating_hours");
    return to_text(record_value(rig.records["p0"].readings()));
  };
  Rig calm(philips());
  for (const char* fault : {"split", "doubled", "echoed", "noise", "leftover", "other_codes"}) {
    SCOPED_TRACE(fault);
    Rig rig(philips(fmt::format(R"({{"variant":1,"{}":true}})", fault)));
    EXPECT_EQ(readings(rig), readings(calm));
    EXPECT_THAT(rig.set(R"({"volume":24,"source":"hdmi2"})"), IsVerified());
    EXPECT_THAT(rig.sets(), ::testing::UnorderedElementsAre("volume=24", "source=hdmi2"));
    EXPECT_EQ(rig.traffic.timeouts, 0);
  }
}

TEST_P(PhilipsForms, ACommandAtTheStartWaitsForTheForm) {
  Rig rig(philips(no_group_byte));
  rig.restart();
  EXPECT_THAT(rig.set(R"({"mute":true})"), IsVerified());
  EXPECT_THAT(rig.sets(), ElementsAre("mute=true"));
}

TEST_P(PhilipsForms, APanelThatIsOffAtTheStartIsWoken) {
  Rig rig(philips(no_group_byte));
  EXPECT_THAT(rig.set(R"({"power":"off"})"), IsVerified());
  rig.restart();
  EXPECT_THAT(rig.set(R"({"power":"on"})"), IsVerified());
  EXPECT_EQ(rig.truth("power"), "ON");
}

TEST_P(PhilipsForms, AChangeOfFormInTheMenuIsFollowed) {
  Rig rig(philips());
  for (const int variant : {1, 0}) {
    rig.fault(fmt::format(R"({{"variant":{}}})", variant));
    rig.clock.advance(1min);
    EXPECT_EQ(rig.state().link(), State::ONLINE);
    EXPECT_THAT(rig.set(fmt::format(R"({{"volume":{}}})", variant)), IsVerified());
  }
}

TEST_P(PhilipsForms, APanelThatOnlyRefusesIsOnline) {
  for (const int variant : {0, 1}) {
    Rig rig(philips(fmt::format(R"({{"variant":{},"refuse_all":true}})", variant)));
    EXPECT_EQ(rig.state().link(), State::ONLINE);
    EXPECT_THAT(rig.set(R"({"mute":true})"), Ends(v1::Result::REFUSED));
  }
}

TEST_P(PhilipsForms, OneChainHoldsBoth) {
  Rig rig(philips("{}", 3));
  rig.fault(no_group_byte, 1);
  rig.restart();
  rig.clock.advance(1min);
  const uint64_t timeouts = rig.traffic.timeouts;
  for (int i = 0; i < 3; ++i) {
    EXPECT_THAT(rig.set(fmt::format(R"({{"volume":{}}})", i), {}, i), IsVerified());
    EXPECT_THAT(rig.sets(i), ElementsAre(fmt::format("volume={}", i)));
  }
  rig.clock.advance(10min);
  EXPECT_EQ(rig.traffic.timeouts, timeouts);
}

INSTANTIATE_TEST_SUITE_P(Media, PhilipsForms,
                         ::testing::Values(Address::Kind::lan, Address::Kind::serial));

TEST(Philips, OffIsRefusedInAModeThatLeavesNoWayBack) {
  Rig rig({.profile = "philips-sicp", .mac_listed = false});
  rig.change("power_save_mode", R"("mode_1")");
  const v1::Result refused = rig.set(R"({"power":"off"})");
  EXPECT_THAT(refused, Ends(v1::Result::REFUSED));
  EXPECT_THAT(refused.detail(), HasSubstr("set power_save_mode to mode_3 or mode_4"));
  EXPECT_TRUE(refused.can_force());
  EXPECT_THAT(rig.sets(), IsEmpty());

  EXPECT_THAT(rig.set(R"({"power_save_mode":"mode_4"})"), IsVerified());
  EXPECT_THAT(rig.set(R"({"power":"off"})"), IsVerified());
  EXPECT_THAT(rig.set(R"({"power":"on"})"), IsVerified());
}

TEST(Philips, InADeepModeWakeOnLanBringsItBack) {
  Rig rig({.profile = "philips-sicp", .faults = no_group_byte});
  rig.change("power_save_mode", R"("mode_2")");
  EXPECT_THAT(rig.set(R"({"power":"off"})"), Ends(v1::Result::OK));
  rig.clock.advance(1h);
  EXPECT_EQ(rig.state().link(), State::ASLEEP);
  rig.restart();
  EXPECT_THAT(rig.set(R"({"power":"on"})"), IsVerified());
  EXPECT_GT(rig.wake_packets, 0);
}

}  // namespace
}  // namespace panelfleet::panel
