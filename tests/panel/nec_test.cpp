// What Sharp/NEC's profile asks of the means that all profiles share.
#include "panel/rig.hpp"

namespace panelfleet::panel {
namespace {

TEST(Nec, OneListOfCodesRaisesAndClearsEachAlert) {
  Rig rig({.profile = "sharp-nec"});
  for (const char* fault : {"fan_fault", "backlight_fault", "overheated"})
    rig.change(fault, "true");
  rig.clock.advance(1min);
  EXPECT_THAT(rig.alerts,
              ::testing::UnorderedElementsAre("+FAN_FAULT", "+BACKLIGHT_FAULT", "+OVERHEAT"));
  rig.alerts.clear();
  rig.change("fan_fault", "false");
  rig.change("signal", "false");
  rig.clock.advance(1h);
  EXPECT_THAT(rig.alerts, ElementsAre("-FAN_FAULT", "+NO_SIGNAL"));
}

TEST(Nec, SupplyAndSystemFaultsAreAlertsToo) {
  for (const auto& [fault, alert] : {std::pair("power_supply_fault", "POWER_SUPPLY_FAULT"),
                                     std::pair("system_fault", "SYSTEM_FAULT")}) {
    Rig rig({.profile = "sharp-nec"});
    for (const char* present : {"true", "false"}) {
      rig.change(fault, present);
      rig.clock.advance(2min);
    }
    EXPECT_THAT(rig.alerts, ElementsAre(fmt::format("+{}", alert), fmt::format("-{}", alert)));
  }
}

TEST(Nec, EveryVolumeReadsBackWhateverItsCheckByte) {
  Rig rig({.profile = "sharp-nec", .faults = R"({"split":true})"});
  for (int volume = 0; volume <= 100; ++volume) {
    EXPECT_THAT(rig.set(fmt::format(R"({{"volume":{}}})", volume)), IsVerified());
  }
  EXPECT_EQ(rig.traffic.timeouts, 0);
}

TEST(Nec, ItIsLeftAloneAfterPowerAndAfterASource) {
  Rig rig({.profile = "sharp-nec"});
  for (const auto& [values, quiet] :
       {std::pair(R"({"source":"hdmi2"})", 10s), std::pair(R"({"power":"off"})", 15s),
        std::pair(R"({"power":"on"})", 15s)}) {
    const size_t sets = rig.sets().size();
    const auto& result = rig.submit(values);
    for (int step = 0; rig.sets().size() == sets && step < 10'000; ++step) rig.clock.advance(10ms);
    const uint64_t before = rig.traffic.exchanges;
    rig.clock.advance(quiet - 20ms);
    EXPECT_EQ(rig.traffic.exchanges, before) << values;
    EXPECT_THAT(rig.await(result), IsVerified());
  }
}

TEST(Nec, ABroadcastKeepsThosePausesToo) {
  Rig rig({.profile = "sharp-nec", .kind = Address::Kind::serial, .panels = 2});
  for (const int i : {0, 1}) rig.change("power", R"("off")", i);
  rig.clock.advance(1min);
  const Order order{
      .set = parsed<google::protobuf::Struct>(R"({"power":"on","source":"hdmi2"})").fields()};
  Plan plan = make_plan(order, rig.profile(), testing::built_in_profiles()).value();
  plan.broadcast = std::make_shared<Broadcast>();
  std::array<std::optional<v1::Result>, 2> results;
  for (const int i : {0, 1}) {
    rig.panel(i).submit(plan, [&results, i](const v1::Result& result) { results.at(i) = result; });
  }

  for (const auto& [sets, quiet] : {std::pair(1U, 15s), std::pair(2U, 10s)}) {
    for (int step = 0; rig.sets(1).size() < sets && step < 10'000; ++step) rig.clock.advance(10ms);
    ASSERT_EQ(rig.sets(1).size(), sets);
    EXPECT_TRUE(rig.screen(1).sets().back().broadcast());
    const uint64_t before = rig.traffic.exchanges;
    rig.clock.advance(quiet - 20ms);
    EXPECT_EQ(rig.traffic.exchanges, before);
  }
  for (const auto& result : results) EXPECT_THAT(rig.await(result), IsVerified());
}

TEST(Nec, ABusyChainKeepsItsGap) {
  Rig rig({.profile = "sharp-nec", .kind = Address::Kind::serial, .panels = 10});
  const uint64_t before = rig.traffic.exchanges;
  rig.clock.advance(600s);
  EXPECT_THAT(rig.traffic.exchanges - before,
              ::testing::AllOf(::testing::Gt(950), ::testing::Lt(1000)));
}

TEST(Nec, APanelThatDozesIsOnAndIsStillSentOff) {
  Rig rig({.profile = "sharp-nec", .faults = R"({"other_codes":true})"});
  EXPECT_EQ(rig.state().power(), State::ON);
  EXPECT_THAT(rig.set(R"({"power":"off"})"), IsVerified());
  EXPECT_THAT(rig.sets(), ElementsAre("power=OFF"));
}

TEST(Nec, SettingsAreSavedAfterTheyAreSetAndBeforeOff) {
  Rig rig({.profile = "sharp-nec"});
  EXPECT_THAT(rig.set(R"({"power":"off","save_settings":true,"volume":3})"), Ends(v1::Result::OK));
  EXPECT_THAT(rig.sets(), ElementsAre("volume=3", "save_settings=true", "power=OFF"));
}

TEST(Nec, WithoutLanPowerOffIsRefusedThoughItsMacIsKnown) {
  Rig rig({.profile = "sharp-nec"});
  rig.change("network_standby", "false");
  const v1::Result refused = rig.set(R"({"power":"off"})");
  EXPECT_THAT(refused, Ends(v1::Result::REFUSED));
  EXPECT_THAT(refused.detail(), HasSubstr("LAN Power"));

  EXPECT_THAT(rig.set(R"({"power":"off"})", {.force = true}), Ends(v1::Result::OK));
  rig.clock.advance(1h);
  const v1::Result stranded = rig.set(R"({"power":"on"})");
  EXPECT_THAT(stranded, Ends(v1::Result::UNREACHABLE));
  EXPECT_THAT(stranded.detail(), HasSubstr("LAN Power"));
  EXPECT_THAT(stranded.detail(), ::testing::Not(HasSubstr("Wake-on-LAN")));
}

TEST(Nec, AModelThatLacksLanPowerIsSwitchedOff) {
  Rig rig({.profile = "sharp-nec", .faults = R"({"refuse_optional":true})"});
  EXPECT_THAT(rig.set(R"({"power":"off"})"), IsVerified());
}

}  // namespace
}  // namespace panelfleet::panel
