#include "schedule/bench.hpp"

namespace panelfleet::schedule {
namespace {

using Switching = Bench;

TEST_F(Switching, TakesEffectWhenStoredAndThenSwitchesOnTime) {
  jump_to("04 17:00");
  put(office);
  run_to("04 19:00");
  EXPECT_THAT(panel.take(), ElementsAre("04 17:00 power=on", "04 18:30 power=off"));
  EXPECT_THAT(panel.switches(), ElementsAre("04 18:30 OK"));
  EXPECT_EQ(panel.events.size(), 2);
  EXPECT_EQ(panel.events[0].cause(), "schedule:hours");
  EXPECT_EQ(panel.status.schedule, "hours");
  EXPECT_EQ(to_json(*panel.status.next_switch), R"({"at":"2027-01-05T08:00:00Z","power":"ON"})");
}

TEST_F(Switching, WritesProgressOnlyWhenItChanges) {
  clock.advance(1min);
  EXPECT_EQ(panel.saves, 0);
  begin_at("04 09:00", office);
  const int saves = panel.saves;
  panel.becomes(off);
  run_to("04 11:00");
  restart_at("04 12:00");
  EXPECT_EQ(panel.saves, saves);
}

TEST_F(Switching, AfterARestartMakesOnlyTheLatestSwitch) {
  begin_at("04 07:00", office);
  restart_at("05 09:00");
  EXPECT_THAT(panel.take(), ElementsAre("05 09:00 power=on"));
  restart_at("05 09:10");
  EXPECT_THAT(panel.switches(), ElementsAre("04 08:00 EXPIRED", "04 18:30 EXPIRED", "05 08:00 OK"));
}

TEST_F(Switching, ALongOutageLeavesABoundedRecord) {
  begin_at("04 07:00",
           R"("windows":[{"on_at":"1:00","off_at":"2:00"},{"on_at":"3:00","off_at":"4:00"}])");
  restart_at("2028-01-04 07:00");
  EXPECT_EQ(panel.switches().size(), 17);
}

TEST_F(Switching, WithoutEnforceNotEvenARestartUndoesAChangeAtThePanel) {
  begin_at("04 09:00", office);
  panel.becomes(off);
  panel.drops_out();
  panel.becomes(off);
  restart_at("04 10:00");
  EXPECT_THAT(panel.take(), IsEmpty());
}

TEST_F(Switching, EnforceUndoesAChangeAtThePanel) {
  begin_at("04 09:00", office_with(R"("enforce":true)"));
  run_to("04 09:01");
  panel.becomes(off);
  run_to("04 09:02");
  EXPECT_THAT(panel.take(), ElementsAre("04 09:01 power=on"));
  EXPECT_EQ(panel.events.back().outcome(), v1::Result::OK);
  EXPECT_THAT(panel.switches(), IsEmpty());
}

TEST_F(Switching, EnforceWakesASilentPanelByDayAndLeavesItByNight) {
  begin_at("04 07:00", office_with(R"("enforce":true)"));
  panel.drops_out();
  run_to("04 07:30");
  EXPECT_THAT(panel.take(), IsEmpty());
  panel.becomes(off);
  run_to("04 08:01");
  panel.drops_out();
  EXPECT_THAT(panel.take(), ElementsAre("04 08:00 power=on", "04 08:01 power=on"));
}

TEST_F(Switching, EnforceSwitchesAPanelWhosePowerIsUnknownOnce) {
  begin_at("04 09:00", office_with(R"("enforce":true)"));
  panel.becomes(v1::PanelState::POWER_UNSPECIFIED);
  run_to("04 09:30");
  EXPECT_EQ(panel.take().size(), 1);
}

TEST_F(Switching, RetriesWithBackoffAndRaisesWrongPowerMeanwhile) {
  begin_at("04 07:59", office);
  panel.answer = v1::Result::MISMATCH;
  run_to("04 09:00");
  EXPECT_TRUE(panel.wrong_power);
  EXPECT_THAT(panel.take().size(), ::testing::AllOf(::testing::Gt(15), ::testing::Lt(27)));
  panel.answer = v1::Result::OK;
  run_to("04 09:06");
  EXPECT_FALSE(panel.wrong_power);
  EXPECT_THAT(panel.switches(), ElementsAre("04 08:00 MISMATCH", "04 08:00 OK"));
}

TEST_F(Switching, APanelThatReturnsGetsTheLatestSwitchAtOnce) {
  begin_at("04 07:59", office);
  panel.drops_out();
  run_to("04 08:10");
  jump_to("04 18:30");
  run_to("04 19:00");
  panel.take();
  panel.becomes(on);
  run_to("04 19:10");
  EXPECT_THAT(panel.take(), ElementsAre("04 19:00 power=off"));
  EXPECT_THAT(panel.switches(),
              ElementsAre("04 08:00 UNREACHABLE", "04 18:30 UNREACHABLE", "04 18:30 OK"));
}

TEST_F(Switching, StaggerSpacesOutOnlyThePanelsThatNeedPower) {
  FakePanel& lit = add_panel("m");
  FakePanel& last = add_panel("z");
  begin_at("04 07:59", office_with(R"("stagger":"2s")"));
  lit.becomes(on);
  run_to("04 08:01");
  jump_to("04 18:29");
  run_to("04 18:31");
  EXPECT_THAT(panel.take(), ElementsAre("04 08:00 power=on", "04 18:30 power=off"));
  EXPECT_THAT(lit.take(), Contains("04 08:00 power=on"));
  EXPECT_THAT(last.take(),
              ElementsAre("04 07:59 power=off", "04 08:00:02 power=on", "04 18:30 power=off"));
}

TEST_F(Switching, ALoneSwitchIsNeitherAppliedOnStoringNorEnforced) {
  jump_to("04 08:10");
  put(R"("windows":[{"on_at":"8:00"},{"on_at":"8:30"}],"enforce":true)");
  run_to("04 08:31");
  panel.becomes(off);
  run_to("04 08:40");
  EXPECT_THAT(panel.take(), ElementsAre("04 08:30 power=on"));
}

TEST_F(Switching, ALoneSwitchIsMadeGoodForAnHour) {
  begin_at("04 07:00", R"("windows":[{"on_at":"8:00"}])");
  restart_at("04 08:59");
  restart_at("05 09:01");
  EXPECT_THAT(panel.take(), ElementsAre("04 08:59 power=on"));
  panel.drops_out();
  restart_at("06 08:50");
  EXPECT_TRUE(panel.wrong_power);
  run_to("06 09:00");
  EXPECT_FALSE(panel.wrong_power);
  EXPECT_THAT(panel.switches(),
              ElementsAre("04 08:00 OK", "05 08:00 EXPIRED", "06 08:00 UNREACHABLE"));
}

constexpr auto with_lunch = R"("windows":[
  {"on_at":"8:00","off_at":"18:00","set":{"source":"hdmi1","backlight":80}},
  {"on_at":"12:00","off_at":"13:00","set":{"source":"hdmi2"}}])";

TEST_F(Switching, AppliesTheSettingsThatThePanelHas) {
  panel.lacks = {"backlight"};
  begin_at("04 07:59", with_lunch);
  run_to("04 08:01");
  EXPECT_EQ(panel.events.back().detail(), "left out: no backlight");
  restart_at("04 12:30");
  run_to("04 13:01");
  EXPECT_THAT(panel.take(), ElementsAre("04 08:00 power=on", "04 08:00 source=hdmi1",
                                        "04 12:30 source=hdmi2", "04 13:00 source=hdmi1"));
  EXPECT_THAT(panel.switches(), ElementsAre("04 08:00 OK"));
}

TEST_F(Switching, SettingsWaitForAPanelThatWasSwitchedOffByHand) {
  panel.lacks = {"backlight"};
  begin_at("04 11:59", with_lunch);
  panel.becomes(off);
  run_to("04 12:10");
  panel.becomes(on);
  EXPECT_THAT(panel.take(), ElementsAre("04 12:10 source=hdmi2"));
}

TEST_F(Switching, ARefusedSettingIsGivenUpWithoutAnAlert) {
  panel.lacks = {"backlight"};
  begin_at("04 11:59", with_lunch);
  panel.answer = v1::Result::REFUSED;
  run_to("04 12:59");
  EXPECT_EQ(panel.take().size(), 8);
  EXPECT_FALSE(panel.wrong_power);
}

constexpr auto always_on = R"("windows":[{"on_at":"0:00","off_at":"24:00"}])";

TEST_F(Switching, PriorityThenNameDecidesAndTagsAreFollowed) {
  begin_at("04 07:00", office);
  put(fmt::format(R"("name":"later",{})", always_on));
  EXPECT_EQ(panel.status.schedule, "hours");
  put(fmt::format(R"("name":"wall","priority":1,"target":{{"tags":["wall"]}},{})", always_on));
  EXPECT_THAT(panel.take(), IsEmpty());

  panel.info.add_tags("wall");
  runner->tags_changed("lobby");
  clock.advance(1s);
  EXPECT_EQ(panel.status.schedule, "wall");
  EXPECT_EQ(panel.power_now, on);

  runner->erase("wall");
  clock.advance(1s);
  EXPECT_EQ(panel.power_now, off);
  put(fmt::format(R"("name":"early",{})", always_on));
  EXPECT_EQ(panel.status.schedule, "early");
}

TEST_F(Switching, APanelThatIsAddedAgainKeepsItsProgress) {
  begin_at("04 09:00", office);
  panel.becomes(off);
  runner->remove_panel("lobby");
  runner->add_panel(panel);
  EXPECT_THAT(panel.take(), IsEmpty());
}

TEST_F(Switching, FiveThousandPanelsBeginTogether) {
  for (int i = 1; i < 5000; ++i) add_panel(fmt::format("p{}", i));
  begin_at("04 07:59", office);
  run_to("04 08:00");
  EXPECT_EQ(
      std::ranges::count_if(
          panels, [](const FakePanel& each) { return each.sets.back() == "04 08:00 power=on"; }),
      5000);
}

using Clocks = Bench;

TEST_F(Clocks, AJumpForwardIsNoticedWithinASecond) {
  begin_at("04 07:00", office);
  jump_to("05 12:00");
  EXPECT_THAT(panel.take(), ElementsAre("05 12:00 power=on"));
}

TEST_F(Clocks, ASmallStepBackRepeatsNothing) {
  begin_at("04 18:29", office_with(R"("enforce":true)"));
  run_to("04 18:31");
  jump_to("04 18:28");
  run_to("04 18:40");
  EXPECT_THAT(panel.take(), ElementsAre("04 18:30 power=off"));
}

TEST_F(Clocks, AClockThatWasAYearAheadDoesNotStallTheSchedule) {
  begin_at("2028-01-04 20:00", office);
  jump_to("04 18:00");
  run_to("04 18:31");
  EXPECT_THAT(panel.take(), ElementsAre("04 18:00 power=on", "04 18:30 power=off"));
}

TEST_F(Clocks, NothingIsSwitchedUntilTheClockIsRight) {
  begin_at("04 09:00", office);
  clock_is_right = false;
  restart_at("2020-01-01 03:00");
  EXPECT_EQ(panel.status.schedule, "hours");
  EXPECT_FALSE(panel.status.next_switch);
  jump_to("04 19:00");
  EXPECT_THAT(panel.take(), IsEmpty());
  clock_is_right = true;
  clock.advance(1s);
  EXPECT_THAT(panel.take(), ElementsAre("04 19:00 power=off"));
}

using Holds = Bench;

TEST_F(Holds, LastUntilTheNextSwitchAlsoAcrossARestart) {
  begin_at("04 19:00", office_with(R"("enforce":true)"));
  command(on);
  restart_at("05 07:59");
  EXPECT_EQ(to_json(*panel.status.hold), R"({"power":"ON","until":"2027-01-05T08:00:00Z"})");
  run_to("05 08:01");
  EXPECT_FALSE(panel.status.hold);
  EXPECT_THAT(panel.take(), ElementsAre("05 08:00 power=on"));
}

TEST_F(Holds, HoldUntilOutranksSwitchesWhichAreNotCountedAsMissed) {
  begin_at("04 09:00", office);
  command(off, "06 10:00");
  restart_at("06 09:59");
  run_to("06 10:01");
  EXPECT_THAT(panel.take(), ElementsAre("06 10:00 power=on"));
  EXPECT_THAT(panel.switches(), IsEmpty());
}

TEST_F(Holds, SwitchesAfterAHoldThatEndedUnwatchedAreMissed) {
  begin_at("04 09:00", office);
  command(off, "05 10:00");
  restart_at("06 09:00");
  EXPECT_THAT(panel.switches(), ElementsAre("05 18:30 EXPIRED", "06 08:00 OK"));
}

TEST_F(Holds, EnforceKeepsThePanelAtWhatWasCommanded) {
  begin_at("04 09:00", office_with(R"("enforce":true)"));
  command(off);
  EXPECT_THAT(panel.take(), IsEmpty());
  panel.becomes(on);
  clock.advance(1s);
  EXPECT_EQ(panel.power_now, off);
}

TEST_F(Holds, ACommandThatFailsOutranksNothing) {
  panel.drops_out();
  begin_at("04 09:00", office);
  command(off);
  EXPECT_FALSE(panel.status.hold);
  panel.becomes(off);
  clock.advance(1s);
  EXPECT_EQ(panel.power_now, on);
}

TEST_F(Holds, AnEditKeepsTheHoldUntilItsOwnNextSwitch) {
  begin_at("04 09:00", office);
  command(off);
  jump_to("04 11:00");
  put(R"("windows":[{"on_at":"10:00","off_at":"11:30"}])");
  run_to("04 11:31");
  EXPECT_THAT(panel.take(), ElementsAre("04 11:30 power=off"));
}

TEST_F(Holds, AnotherScheduleEndsAHoldUnlessItHasItsOwnEnd) {
  begin_at("04 09:00", office);
  command(off);
  put(fmt::format(R"("name":"alarm","priority":9,{})", always_on));
  clock.advance(1s);
  EXPECT_EQ(panel.power_now, on);
  command(off, "04 12:00");
  runner->erase("alarm");
  clock.advance(1s);
  EXPECT_EQ(panel.power_now, off);
}

TEST_F(Holds, ACommandFromBeforeTheScheduleIsNoHold) {
  jump_to("04 09:00");
  command(off);
  begin_at("04 09:01", office);
  EXPECT_EQ(panel.power_now, on);
}

TEST_F(Holds, OneGivenOnAWrongClockCountsFromWhenItIsRight) {
  begin_at("04 09:00", office);
  clock_is_right = false;
  restart_at("2020-01-01 03:00");
  command(off);
  clock_is_right = true;
  jump_to("05 18:29");
  EXPECT_TRUE(panel.status.hold);
  run_to("05 18:31");
  EXPECT_FALSE(panel.status.hold);
}

}  // namespace
}  // namespace panelfleet::schedule
