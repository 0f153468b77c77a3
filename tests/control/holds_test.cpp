// How long a command outranks a schedule.
#include "control/shop.hpp"

namespace panelfleet::control {
namespace {

using Holds = Lobby;

TEST_F(Holds, LastUntilTheNextSwitchAlsoAcrossARestart) {
  begin_at("04 19:00", office_with(R"("enforce":true)"));
  command(lobby, power_on);
  restart_at("05 07:59");
  EXPECT_EQ(to_json(lobby.state().hold()), R"({"power":"ON","until":"2027-01-05T08:00:00Z"})");
  run_to("05 08:01");
  EXPECT_FALSE(lobby.state().has_hold());
  EXPECT_THAT(lobby.take(), ElementsAre("04 19:00 power=ON", "05 08:00 power=ON"));
}

TEST_F(Holds, HoldUntilOutranksSwitchesWhichAreNotCountedAsMissed) {
  begin_at("04 09:00", office);
  command(lobby, power_off, "06 10:00");
  restart_at("06 09:59");
  run_to("06 10:01");
  EXPECT_THAT(lobby.take(), ElementsAre("04 09:00 power=OFF", "06 10:00 power=ON"));
  EXPECT_THAT(lobby.switches(), IsEmpty());
}

TEST_F(Holds, SwitchesAfterAHoldThatEndedUnwatchedAreMissed) {
  begin_at("04 09:00", office);
  command(lobby, power_off, "05 10:00");
  restart_at("06 09:00");
  EXPECT_THAT(lobby.switches(), ElementsAre("05 18:30 EXPIRED", "06 08:00 OK"));
}

TEST_F(Holds, EnforceKeepsThePanelAtWhatWasCommanded) {
  begin_at("04 09:00", office_with(R"("enforce":true)"));
  command(lobby, power_off);
  run_to("04 09:05");
  EXPECT_THAT(lobby.take(), ElementsAre("04 09:00 power=OFF"));
  press("on");
  EXPECT_FALSE(lobby.lit());
}

TEST_F(Holds, ACommandThatFailsOutranksNothing) {
  unplug();
  begin_at("04 09:00", office);
  EXPECT_EQ(command(lobby, power_off).outcome(), v1::Result::UNREACHABLE);
  EXPECT_FALSE(lobby.state().has_hold());
  plug_in();
  EXPECT_TRUE(lobby.lit());
}

TEST_F(Holds, AnEditKeepsTheHoldUntilItsOwnNextSwitch) {
  begin_at("04 09:00", office);
  command(lobby, power_off);
  jump_to("04 11:00");
  put(R"("windows":[{"on_at":"10:00","off_at":"11:30"}])");
  run_to("04 11:31");
  EXPECT_THAT(lobby.take(), ElementsAre("04 09:00 power=OFF"));
  EXPECT_THAT(lobby.switches(), ElementsAre("04 11:30 OK"));
}

TEST_F(Holds, AnotherScheduleEndsAHoldUnlessItHasItsOwnEnd) {
  begin_at("04 09:00", office);
  command(lobby, power_off);
  put(fmt::format(R"("name":"alarm","priority":9,{})", always_on));
  clock.advance(1s);
  EXPECT_TRUE(lobby.lit());
  command(lobby, power_off, "04 12:00");
  erase("alarm");
  clock.advance(1s);
  EXPECT_FALSE(lobby.lit());
}

TEST_F(Holds, ACommandFromBeforeTheScheduleIsNoHold) {
  jump_to("04 09:00");
  command(lobby, power_off);
  begin_at("04 09:01", office);
  EXPECT_TRUE(lobby.lit());
}

TEST_F(Holds, OneGivenOnAWrongClockCountsFromWhenItIsRight) {
  begin_at("04 09:00", office);
  clock_is_right = false;
  restart_at("2020-01-01 03:00");
  command(lobby, power_off);
  clock_is_right = true;
  jump_to("05 18:29");
  EXPECT_TRUE(lobby.state().has_hold());
  run_to("05 18:31");
  EXPECT_FALSE(lobby.state().has_hold());
}

TEST_F(Holds, TheNextSwitchIsTheOneThatWillBeMade) {
  begin_at("04 19:00", office);
  const auto next_after = [&](const char* values, const char* until) {
    command(lobby, values, until);
    const v1::PanelState::Switch next = lobby.state().next_switch();
    return when(to_wall_time(next.at())) + " " + v1::PanelState::Power_Name(next.power());
  };
  EXPECT_EQ(next_after(power_on, nullptr), "05 18:30 OFF");
  EXPECT_EQ(next_after(power_on, "04 23:00"), "04 23:00 OFF");
  EXPECT_EQ(next_after(power_on, "06 12:00"), "06 18:30 OFF");
  EXPECT_EQ(next_after(power_off, "06 12:00"), "06 12:00 ON");
  EXPECT_EQ(next_after(power_off, "09 12:00"), "11 08:00 ON");
}

// The records are as release 0.1.0 wrote them, with none of the later fields.
TEST_F(Holds, TheFirstReleasesHoldsFlagsAndSettingsCarryOver) {
  begin_at("04 09:00", with_lunch);
  stop();
  lobby.by_hand("source", "hdmi1");
  lobby.record = parsed<v1::PanelRecord>(R"({"panel":"lobby","profile":"benq-st","link":"ONLINE",
      "readings":{"power":"ON"},"wake_failed":true})");
  lobby.progress->clear_settings_done();
  lobby.progress->MergeFrom(
      parsed<v1::ScheduleProgress>(R"({"settings_applied":"2027-01-04T08:00:00Z",
      "hold":{"power":"ON","given_at":"2027-01-04T09:00:00Z","until":"2027-01-04T20:00:00Z"}})"));
  restart_at("04 10:00");
  EXPECT_EQ(to_json(lobby.state().hold()), R"({"power":"ON","until":"2027-01-04T20:00:00Z"})");
  EXPECT_TRUE(lobby.state().wake_failed());
  EXPECT_THAT(lobby.state().alerts(), ElementsAre(v1::PanelState::CANNOT_WAKE));
  EXPECT_THAT(lobby.take(), IsEmpty());
}

}  // namespace
}  // namespace panelfleet::control
