#include "control/shop.hpp"

namespace panelfleet::control {
namespace {

using Status = v1::PanelState::WantedSetting;

constexpr auto pin_source = R"("set":{"source":"hdmi1","remote_lock":"locked"})";
constexpr auto dim_at_night =
    R"("during":[{"from":"18:00","to":"22:00"}],"set":{"light_level":40})";

class Policies : public Lobby {
 protected:
  Policies() {
    lobby.by_hand("power", "on");
    lobby.by_hand("backlight", "90");
    clock.advance(3min);
  }

  std::string why() const { return lobby.state().wanted().explanation(); }
  std::string cause_of(const std::string& name) const {
    return lobby.state().wanted().settings().at(name).cause();
  }
};

TEST_F(Policies, WriteOnlyWhatDiffersAndRepairDriftWithinAHealthPoll) {
  put_policy("floor", pin_source);
  run_to("04 01:00");
  restart_at("04 01:10");
  EXPECT_THAT(lobby.take(), ElementsAre("04 00:03 remote_lock=locked"));

  lobby.by_hand("source", "vga");
  lobby.by_hand("remote_lock", "unlocked");
  clock.advance(65s);
  EXPECT_EQ(lobby.truth("source") + " " + lobby.truth("remote_lock"), "hdmi1 locked");
  EXPECT_EQ(lobby.actions.back().cause(), "policy:floor");
  EXPECT_EQ(lobby.state().wanted().settings().at("source").status(), Status::COMPLIES);
  EXPECT_THAT(lobby.alerts, IsEmpty());
}

TEST_F(Policies, LeaveADarkPanelAloneUntilItIsOn) {
  press("off");
  put_policy("floor", R"("set":{"volume":3})");
  run_to("04 01:00");
  EXPECT_THAT(lobby.take(), IsEmpty());
  EXPECT_EQ(lobby.state().wanted().settings().at("volume").status(), Status::STATUS_UNSPECIFIED);
  press("on");
  EXPECT_THAT(lobby.take(), ElementsAre("04 01:00 volume=3"));
}

TEST_F(Policies, ThatOnlyReportRaiseOneAlertThroughTheNight) {
  put_policy("floor", R"("set":{"source":"hdmi1"},"report_only":true)");
  lobby.by_hand("source", "vga");
  clock.advance(1min);
  EXPECT_TRUE(lobby.state().wanted().differs());
  EXPECT_EQ(why(),
            "On, and no schedule governs its power; source is vga, though policy 'floor' wants "
            "hdmi1: the policy only reports.");
  press("off");
  restart_at("04 08:00");
  press("on");
  EXPECT_THAT(lobby.alerts, ElementsAre("+WRONG_SETTING"));
  lobby.by_hand("source", "hdmi1");
  clock.advance(1min);
  EXPECT_THAT(lobby.alerts, ElementsAre("+WRONG_SETTING", "-WRONG_SETTING"));
  EXPECT_THAT(lobby.take(), IsEmpty());
}

TEST_F(Policies, ARepairThatFailsBacksOffAndAlertsUntilItHolds) {
  lobby.fault(R"({"ignore_sets":true})");
  put_policy("floor", R"("set":{"volume":3})");
  run_to("04 02:00");
  EXPECT_THAT(lobby.alerts, ElementsAre("+WRONG_SETTING"));
  EXPECT_THAT(why(), HasSubstr("wants 3: the panel does not take it"));
  ASSERT_EQ(lobby.actions.size(), 1);
  EXPECT_EQ(lobby.actions[0].outcome(), v1::Result::MISMATCH);

  lobby.fault(R"({"ignore_sets":false})");
  run_to("04 02:06");
  EXPECT_THAT(lobby.alerts, ElementsAre("+WRONG_SETTING", "-WRONG_SETTING"));
}

TEST_F(Policies, ASetWithoutAnAcknowledgementIsNotRepeatedOnceItsPolicyHasChanged) {
  lobby.fault(R"({"drop_acks":true})");
  put_policy("floor", R"("set":{"volume":3})");
  clock.advance(1s);
  EXPECT_THAT(lobby.take(), ElementsAre("04 00:03 volume=3"));
  put_policy("floor", R"("set":{"volume":4})");
  clock.advance(30s);
  EXPECT_THAT(lobby.take(), ::testing::Each("04 00:03 volume=4"));
  EXPECT_EQ(lobby.truth("volume"), "4");
}

TEST_F(Policies, ASettingThatKeepsDriftingIsWrittenEverMoreRarely) {
  put_policy("floor", R"("set":{"source":"hdmi1"})");
  for (int second = 0; second < 3600; ++second) {
    lobby.by_hand("source", "vga");
    clock.advance(1s);
  }
  EXPECT_THAT(lobby.take().size(), ::testing::AllOf(::testing::Gt(12), ::testing::Lt(30)));
}

TEST_F(Policies, AHoldGoesFirstThenATimedPolicyThenTheWindowThenTheRest) {
  const auto volume_at = [&](const char* time) {
    run_to(time);
    return lobby.truth("volume") + " by " + cause_of("volume");
  };
  put_policy("a-base", R"("set":{"volume":1})");
  put_policy("b-base", R"("set":{"volume":2},"priority":1)");
  put_policy("c-base", R"("set":{"volume":3},"priority":1)");
  put_policy("timed", R"("set":{"volume":5},"priority":-9,"during":[{"from":"0:20","to":"0:40"}])");
  put(R"("windows":[{"on_at":"0:00","off_at":"24:00"},{"on_at":"0:10","off_at":"0:50","set":{"volume":4}}])");
  EXPECT_EQ(volume_at("04 00:09"), "2 by policy:b-base");
  EXPECT_EQ(volume_at("04 00:19"), "4 by schedule:hours");
  EXPECT_EQ(volume_at("04 00:21"), "5 by policy:timed");
  command(lobby, R"({"volume":6})", "04 00:30");
  lobby.by_hand("volume", "7");
  EXPECT_EQ(volume_at("04 00:29"), "6 by hold");
  EXPECT_EQ(volume_at("04 00:39"), "5 by policy:timed");
  EXPECT_EQ(volume_at("04 00:49"), "4 by schedule:hours");
  EXPECT_EQ(volume_at("04 00:59"), "2 by policy:b-base");
}

TEST_F(Policies, ACommandHoldsAGovernedSettingForAnHourAcrossARestart) {
  put_policy("floor", pin_source);
  command(lobby, R"({"source":"vga","volume":3})");
  EXPECT_FALSE(lobby.state().wanted().settings().contains("volume"));
  restart_at("04 01:02");
  EXPECT_EQ(lobby.truth("source"), "vga");
  EXPECT_EQ(when(std::chrono::floor<std::chrono::minutes>(
                to_wall_time(lobby.state().wanted().settings().at("source").until()))),
            "04 01:03");
  run_to("04 01:04");
  EXPECT_EQ(lobby.truth("source"), "hdmi1");
}

TEST_F(Policies, AWindowsValueReturnsOnlyAfterAHoldThatWasGivenAnEnd) {
  put(R"("windows":[{"on_at":"0:00","off_at":"9:00","set":{"volume":4}}])");
  clock.advance(1s);
  command(lobby, R"({"volume":6})");
  run_to("04 02:00");
  EXPECT_EQ(lobby.truth("volume"), "6");
  command(lobby, R"({"volume":7})", "04 02:10");
  run_to("04 02:11");
  EXPECT_EQ(lobby.truth("volume"), "4");
}

TEST_F(Policies, TheValueFromBeforeATimedPolicyReturns) {
  Screen& other = add("other", {.profile = "iiyama-classic", .boot = 0s});
  other.by_hand("power", "on");
  jump_to("04 17:55");
  put_policy("evening", dim_at_night);
  run_to("04 17:59:59");
  other.by_hand("brightness", "77");
  run_to("04 18:01");
  EXPECT_EQ(lobby.truth("backlight") + " " + other.truth("brightness"), "40 40");
  EXPECT_EQ(lobby.state().light_level(), 40);

  press("off");
  restart_at("04 21:59");
  run_to("04 22:01");
  EXPECT_EQ(lobby.truth("backlight") + " " + other.truth("brightness"), "40 77");
  restart_at("05 08:00");
  press("on");
  EXPECT_EQ(lobby.truth("backlight"), "90");

  // Once only.
  lobby.by_hand("backlight", "55");
  clock.advance(5min);
  EXPECT_EQ(lobby.truth("backlight"), "55");
}

TEST_F(Policies, TheValueFromBeforeReturnsOnDeletionAndNotAfterALaterCommand) {
  jump_to("04 19:00");
  put_policy("evening", dim_at_night);
  clock.advance(1min);
  EXPECT_EQ(to_json(erase_policy("evening")),
            R"({"groups":[{"panels":["lobby"],"set":{"backlight":90}}]})");
  clock.advance(1min);
  EXPECT_EQ(lobby.truth("backlight"), "90");

  put_policy("evening", dim_at_night);
  clock.advance(1min);
  press("off");
  jump_to("04 23:00");
  command(lobby, R"({"power":"on","backlight":10})");
  clock.advance(2h);
  EXPECT_EQ(lobby.truth("backlight"), "10");
}

TEST_F(Policies, OneValueSuitsAMixedFleetAndWhatAPanelLacksIsSaid) {
  Screen& other = add("other", {.profile = "iiyama-classic", .boot = 0s});
  other.by_hand("power", "on");
  put_policy("floor", R"("set":{"volume":"30%","source":"hdmi2"})");
  clock.advance(1min);
  EXPECT_EQ(lobby.truth("volume") + " " + other.truth("volume"), "30 18");
  EXPECT_EQ(other.state().wanted().settings().at("source").status(), Status::LACKS);
  EXPECT_FALSE(other.state().wanted().differs());
  EXPECT_THAT(other.alerts, IsEmpty());
}

TEST_F(Policies, WhatAPanelForgetsIsRepairedOnItsReturn) {
  put_policy("floor", R"("set":{"volume":3})");
  clock.advance(1min);
  lobby.fault(R"({"forgets_settings":true})");
  lobby.hardware.set_mains(false);
  clock.advance(1min);
  lobby.hardware.set_mains(true);
  clock.advance(40s);
  EXPECT_EQ(lobby.truth("volume"), "3");
}

using Maintenance = Policies;

TEST_F(Maintenance, KeepsSchedulesAndPoliciesAwayUntilItEnds) {
  begin_at("04 18:00", office_with(R"("enforce":true)"));
  put_policy("floor", R"("set":{"source":"hdmi1"})");
  controller->find("lobby")->begin_maintenance(parsed<v1::PanelState::Maintenance>(
      R"({"until":"2027-01-05T17:00:00Z","note":"new bracket"})"));
  lobby.by_hand("source", "vga");
  run_to("04 18:40");
  EXPECT_EQ(
      why(),
      "In maintenance until Tue 17:00 (new bracket), so schedules and policies leave it alone.");
  EXPECT_EQ(to_json(lobby.state().next_switch()), R"({"at":"2027-01-05T18:30:00Z","power":"OFF"})");
  press("off");
  EXPECT_EQ(to_json(lobby.state().next_switch()), R"({"at":"2027-01-05T17:00:00Z","power":"ON"})");
  restart_at("05 16:59");
  EXPECT_TRUE(command(lobby, R"({"volume":3})").verified());
  run_to("05 17:01");
  EXPECT_THAT(lobby.take(),
              ElementsAre("05 16:59 volume=3", "05 17:00 power=ON", "05 17:00 source=hdmi1"));
  EXPECT_FALSE(lobby.state().has_maintenance());
  EXPECT_THAT(lobby.switches(), IsEmpty());
}

TEST_F(Maintenance, TakesTheScheduleOutOfThePanelsOwnTimers) {
  put(office_with(R"("mirror":true)"));
  clock.advance(1min);
  const std::string mirrored = lobby.truth("timer_1");
  controller->find("lobby")->begin_maintenance({});
  run_to("04 08:05");
  EXPECT_FALSE(lobby.lit());
  controller->find("lobby")->release();
  clock.advance(1min);
  EXPECT_TRUE(lobby.lit());
  EXPECT_EQ(lobby.truth("timer_1"), mirrored);
}

TEST_F(Maintenance, ReleaseEndsHoldsAndSilenceAndLeavesOtherPanelsAlone) {
  begin_at("04 19:00", office);
  put_policy("floor", R"("set":{"source":"hdmi1"})");
  press("on");
  PanelController& control = *controller->find("lobby");
  EXPECT_FALSE(control.release());
  clock.advance(1min);
  EXPECT_TRUE(lobby.lit());

  command(lobby, R"({"power":"on","source":"vga"})", "04 23:00");
  EXPECT_EQ(why(), "On, as a command holds it on until 23:00.");
  control.silence({});
  EXPECT_TRUE(control.release());
  clock.advance(1s);
  EXPECT_FALSE(lobby.lit());
  EXPECT_FALSE(lobby.state().has_hold() || lobby.state().has_silenced());
  EXPECT_EQ(cause_of("source"), "policy:floor");
}

TEST_F(Maintenance, ASilenceLeavesTheScheduleRunningAndEndsByItself) {
  begin_at("04 18:20", office);
  controller->find("lobby")->silence(parsed<v1::PanelState::Silence>(
      R"({"alerts":["NO_SIGNAL"],"until":"2027-01-04T18:40:00Z"})"));
  restart_at("04 18:35");
  EXPECT_THAT(lobby.state().silenced().alerts(), ElementsAre(v1::PanelState::NO_SIGNAL));
  EXPECT_FALSE(lobby.lit());
  run_to("04 18:40:01");
  EXPECT_FALSE(lobby.state().has_silenced());
}

using Explaining = Policies;

TEST_F(Explaining, SaysWhatIsWantedByWhomAndWhatIsInTheWay) {
  EXPECT_FALSE(lobby.state().has_wanted());
  begin_at("04 14:01", office_with(R"("timezone":"Europe/Lisbon")"));
  EXPECT_EQ(why(), "On, as 'hours' wants it on.");
  EXPECT_FALSE(lobby.state().wanted().differs());
  run_to("04 14:02");
  press("off");
  unplug();
  EXPECT_EQ(why(), "Silent, though 'hours' wants it on: it does not answer.");
  clock.advance(5min);
  plug_in();
  restart_at("04 14:20");
  EXPECT_TRUE(lobby.state().wanted().differs());
  EXPECT_EQ(why(),
            "Off, though 'hours' wants it on: switched at the panel at 14:02, and 'hours' does not "
            "enforce.");
}

}  // namespace
}  // namespace panelfleet::control
