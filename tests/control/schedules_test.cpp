#include "control/shop.hpp"

namespace panelfleet::control {
namespace {

using Switching = Lobby;

TEST_F(Switching, TakesEffectWhenStoredAndThenSwitchesOnTime) {
  jump_to("04 18:00");
  put(office);
  run_to("04 19:00");
  EXPECT_THAT(lobby.take(), ElementsAre("04 18:00 power=ON", "04 18:30 power=OFF"));
  EXPECT_THAT(lobby.switches(), ElementsAre("04 18:30 OK"));
  ASSERT_EQ(lobby.actions.size(), 2);
  EXPECT_EQ(lobby.actions[0].cause(), "schedule:hours");
  EXPECT_EQ(lobby.state().schedule(), "hours");
  EXPECT_EQ(to_json(lobby.state().next_switch()), R"({"at":"2027-01-05T08:00:00Z","power":"ON"})");
}

TEST_F(Switching, WritesProgressOnlyWhenItChanges) {
  clock.advance(1min);
  EXPECT_EQ(lobby.saves, 0);
  begin_at("04 09:00", office);
  const int saves = lobby.saves;
  press("off");
  run_to("04 10:00");
  restart_at("04 12:00");
  EXPECT_EQ(lobby.saves, saves);
}

TEST_F(Switching, AfterARestartMakesOnlyTheLatestSwitch) {
  begin_at("04 07:00", office);
  restart_at("05 09:00");
  EXPECT_THAT(lobby.take(), ElementsAre("05 09:00 power=ON"));
  restart_at("05 09:10");
  EXPECT_THAT(lobby.switches(), ElementsAre("04 08:00 EXPIRED", "04 18:30 EXPIRED", "05 08:00 OK"));
}

TEST_F(Switching, ALongOutageLeavesABoundedRecord) {
  begin_at("04 07:00",
           R"("windows":[{"on_at":"1:00","off_at":"2:00"},{"on_at":"3:00","off_at":"4:00"}])");
  restart_at("2028-01-04 07:00");
  EXPECT_EQ(lobby.switches().size(), 17);
}

TEST_F(Switching, WithoutEnforceNotEvenARestartUndoesAChangeAtThePanel) {
  begin_at("04 09:00", office);
  press("off");
  unplug();
  plug_in();
  restart_at("04 10:00");
  EXPECT_THAT(lobby.take(), IsEmpty());
  stop();
  lobby.by_hand("power", "on");
  restart_at("04 18:31");
  stop();
  lobby.by_hand("power", "on");
  restart_at("04 20:00");
  EXPECT_THAT(lobby.take(), ElementsAre("04 18:31 power=OFF"));
}

TEST_F(Switching, EnforceUndoesAChangeAtThePanel) {
  begin_at("04 09:00", office_with(R"("enforce":true)"));
  run_to("04 09:01");
  press("off");
  EXPECT_THAT(lobby.take(), ElementsAre("04 09:01 power=ON"));
  EXPECT_EQ(lobby.actions.back().outcome(), v1::Result::OK);
  EXPECT_THAT(lobby.switches(), IsEmpty());
}

TEST_F(Switching, EnforceWakesASilentPanelByDayAndLeavesItByNight) {
  begin_at("04 07:00", office_with(R"("enforce":true)"));
  lobby.by_hand("power", "standby");
  run_to("04 07:59");
  EXPECT_THAT(lobby.wake_packets, IsEmpty());
  run_to("04 08:05");
  lobby.by_hand("power", "standby");
  run_to("04 08:06");
  EXPECT_TRUE(lobby.lit());
}

TEST_F(ShopTest, APanelWhosePowerIsUnknownAfterAnOutageIsSwitchedOnce) {
  Screen& wall = add("wall", {.profile = "neovo-qx"});
  begin_at("04 09:00", office);
  wall.wire.chain.plug(false);
  run_to("04 09:05");
  wall.wire.chain.plug(true);
  run_to("04 09:30");
  EXPECT_THAT(wall.take(), ElementsAre("04 09:05 power=ON"));
}

TEST_F(Switching, RetriesWithBackoffAndRaisesWrongPowerMeanwhile) {
  const auto exchanges_until = [&](const char* time) {
    const uint64_t before = traffic.exchanges;
    run_to(time);
    return traffic.exchanges - before;
  };
  begin_at("04 07:00", office);
  lobby.fault(R"({"refuse_all":true})");
  run_to("04 07:30");
  const uint64_t polls = exchanges_until("04 08:00");
  run_to("04 08:30");
  // Six or seven attempts, of about a dozen exchanges.
  EXPECT_THAT(exchanges_until("04 09:00") - polls,
              ::testing::AllOf(::testing::Gt(30), ::testing::Lt(150)));
  EXPECT_THAT(lobby.state().alerts(), ElementsAre(v1::PanelState::WRONG_POWER));
  lobby.fault(R"({"refuse_all":false})");
  run_to("04 09:06");
  EXPECT_THAT(lobby.alerts, ElementsAre("+WRONG_POWER", "-WRONG_POWER"));
  EXPECT_THAT(lobby.switches(), ElementsAre("04 08:00 REFUSED", "04 08:00 OK"));
}

TEST_F(Switching, APanelThatReturnsGetsTheLatestSwitchAtOnce) {
  begin_at("04 07:59", office);
  unplug();
  run_to("04 08:10");
  jump_to("04 18:30");
  run_to("04 19:00");
  lobby.by_hand("power", "on");
  plug_in();
  EXPECT_THAT(lobby.take(), ElementsAre("04 19:00 power=OFF"));
  EXPECT_THAT(lobby.switches(),
              ElementsAre("04 08:00 UNREACHABLE", "04 18:30 UNREACHABLE", "04 18:30 OK"));
}

TEST_F(Switching, StaggerSpacesOutOnlyThePanelsThatNeedPower) {
  Screen& lit = add("m");
  Screen& last = add("z");
  begin_at("04 07:58", office_with(R"("stagger":"60s")"));
  lit.by_hand("power", "on");
  run_to("04 08:03");
  jump_to("04 18:29");
  run_to("04 18:31");
  EXPECT_THAT(lobby.take(), ElementsAre("04 08:00 power=ON", "04 18:30 power=OFF"));
  EXPECT_THAT(lit.take(), ElementsAre("04 08:00 power=ON", "04 18:30 power=OFF"));
  EXPECT_THAT(last.take(), ElementsAre("04 08:01 power=ON", "04 18:30 power=OFF"));
}

TEST_F(Switching, ALoneSwitchIsNeitherAppliedOnStoringNorEnforced) {
  jump_to("04 08:10");
  put(R"("windows":[{"on_at":"8:00"},{"on_at":"8:30"}],"enforce":true)");
  run_to("04 08:31");
  press("off");
  run_to("04 08:40");
  EXPECT_THAT(lobby.take(), ElementsAre("04 08:30 power=ON"));
}

TEST_F(Switching, ALoneSwitchIsMadeGoodForAnHour) {
  begin_at("04 07:00", R"("windows":[{"on_at":"8:00"}])");
  restart_at("04 08:59");
  restart_at("05 09:01");
  EXPECT_THAT(lobby.take(), ElementsAre("04 08:59 power=ON"));

  unplug();
  restart_at("06 08:50");
  run_to("06 08:55");
  EXPECT_THAT(lobby.state().alerts(), Contains(v1::PanelState::WRONG_POWER));
  run_to("06 09:00:01");
  EXPECT_THAT(lobby.state().alerts(), ElementsAre(v1::PanelState::UNREACHABLE));
  EXPECT_THAT(lobby.switches(),
              ElementsAre("04 08:00 OK", "05 08:00 EXPIRED", "06 08:00 UNREACHABLE"));
}

TEST_F(Switching, AppliesTheSettingsThatThePanelHas) {
  begin_at("04 07:59", with_lunch);
  run_to("04 08:01");
  EXPECT_THAT(lobby.actions.back().detail(),
              HasSubstr("left out: benq-st panels have no pip_size"));
  restart_at("04 12:30");
  run_to("04 13:01");
  EXPECT_THAT(lobby.take(),
              ElementsAre("04 08:00 power=ON", "04 08:00 source=vga", "04 08:00 volume=3",
                          "04 12:30 source=hdmi2", "04 13:00 source=vga"));
  EXPECT_THAT(lobby.switches(), ElementsAre("04 08:00 OK"));
}

TEST_F(Switching, SettingsWaitForAPanelThatWasSwitchedOffByHand) {
  begin_at("04 11:58", with_lunch);
  press("off");
  run_to("04 12:10");
  press("on");
  EXPECT_THAT(lobby.take(), ElementsAre("04 12:10 source=hdmi2"));
}

TEST_F(Switching, ASettingThatIsIgnoredIsGivenUpWithoutAnAlert) {
  begin_at("04 11:55", with_lunch);
  lobby.fault(R"({"ignore_sets":true})");
  run_to("04 12:30");
  EXPECT_EQ(lobby.actions.back().outcome(), v1::Result::MISMATCH);
  lobby.fault(R"({"ignore_sets":false})");
  run_to("04 12:59");
  EXPECT_THAT(lobby.take(), IsEmpty());
  EXPECT_THAT(lobby.alerts, IsEmpty());
}

TEST_F(Switching, PriorityThenNameDecidesAndTagsAreFollowed) {
  begin_at("04 07:00", office);
  put(fmt::format(R"("name":"later",{})", always_on));
  EXPECT_EQ(lobby.state().schedule(), "hours");
  put(fmt::format(R"("name":"wall","priority":1,"target":{{"tags":["wall"]}},{})", always_on));
  clock.advance(1s);
  EXPECT_THAT(lobby.take(), IsEmpty());

  lobby.row.add_tags("wall");
  lobby.panel->describe(lobby.row);
  controller->add_panel(*lobby.panel);
  clock.advance(1s);
  EXPECT_EQ(lobby.state().schedule(), "wall");
  EXPECT_TRUE(lobby.lit());

  erase("wall");
  clock.advance(1s);
  EXPECT_FALSE(lobby.lit());
  put(fmt::format(R"("name":"early",{})", always_on));
  EXPECT_EQ(lobby.state().schedule(), "early");
}

TEST_F(Switching, AScheduleThatCannotRunKeepsItsPanelsAsTheyAre) {
  begin_at("04 09:00", office);
  put(R"("name":"night","windows":[{"on_at":"1:00","off_at":"2:00"}])");
  stored["hours"].mutable_schedule()->set_timezone("Mars/Olympus");
  restart_at("04 09:10");
  EXPECT_THAT(controller->rulebook().schedules().at("hours")->calendar().error(),
              HasSubstr("Olympus"));
  EXPECT_EQ(lobby.state().schedule(), "hours");
  EXPECT_TRUE(lobby.lit());
}

TEST_F(Switching, APanelThatIsAddedAgainKeepsItsProgress) {
  begin_at("04 09:00", office);
  press("off");
  controller->remove_panel("lobby");
  controller->add_panel(*lobby.panel);
  clock.advance(1min);
  EXPECT_THAT(lobby.take(), IsEmpty());
}

TEST_F(ShopTest, FiveThousandPanelsBeginTogether) {
  context.poll = {.status = 1h, .health = 1h, .settings = 1h};
  std::vector<const Screen*> all;
  all.reserve(5000);
  for (int i = 0; i < 5000; ++i)
    all.push_back(&add(fmt::format("p{}", i), {.profile = "a6-interactive", .boot = 0s}));
  begin_at("04 07:59", office);
  run_to("04 08:00:01");
  EXPECT_EQ(std::ranges::count(all, on, [](const Screen* each) { return each->panel->power(); }),
            5000);
}

}  // namespace
}  // namespace panelfleet::control
