#include "control/shop.hpp"

namespace panelfleet::control {
namespace {

class Mirroring : public Lobby {
 protected:
  // The simulated clock runs on, so here time passes rather than jumps.
  void begin_at(const char* time, const std::string& fields) {
    skip_to(time);
    put(fields);
    clock.advance(30s);
    lobby.take();
  }

  void skip_to(const char* time) {
    stop();
    run_to(time);
    start();
    clock.advance(10s);
  }

  Lines timers() {
    Values values;
    for (size_t i = 0; i < schedule::timer_count; ++i) {
      values[schedule::timer_name(i)] = lobby.hardware.value(schedule::timer_name(i));
    }
    return told(schedule::timers_in(values));
  }

  void set_timer(std::string_view name, const std::optional<schedule::PanelTimer>& timer) {
    EXPECT_TRUE(lobby.hardware.change(name, timer_value(timer)));
  }

  std::string status() const { return lobby.state().mirror(); }

  const std::string mirrored = office_with(R"("mirror":true)");
};

TEST_F(Mirroring, WritesOnlyWhatDiffers) {
  skip_to("04 17:00");
  set_timer("timer_3", schedule::PanelTimer{.days = 0b11111, .on = 8h, .off = 18h + 30min});
  set_timer("timer_5", schedule::PanelTimer{.days = 1, .on = 3h});
  put(mirrored);
  run_to("04 18:20");
  skip_to("04 18:25");
  EXPECT_THAT(lobby.take(), ElementsAre("04 17:00 power=ON", "04 17:00 timer_5=..."));
  EXPECT_THAT(timers(), ElementsAre("mon-fri 08:00-18:30"));
  EXPECT_EQ(status(), "mirrored: 1 of 7 timers");
}

TEST_F(Mirroring, MendsTimersAndClockWithinAnHour) {
  begin_at("04 09:00", mirrored);
  set_timer("timer_1", std::nullopt);
  lobby.by_hand("clock_year", "2020");
  lobby.by_hand("clock_minute", "43");
  run_to("04 10:02:30");
  EXPECT_THAT(timers(), ElementsAre("mon-fri 08:00-18:30"));
  EXPECT_EQ(lobby.truth("clock_year") + " " + lobby.truth("clock_minute"), "2027 2");
}

TEST_F(Mirroring, RewritesTimersThatWentWithTheMains) {
  begin_at("04 09:00", mirrored);
  lobby.fault(R"({"forgets_settings":true})");
  lobby.hardware.set_mains(false);
  run_to("04 09:05");
  lobby.hardware.set_mains(true);
  EXPECT_THAT(timers(), IsEmpty());
  run_to("04 09:06");
  EXPECT_THAT(timers(), ElementsAre("mon-fri 08:00-18:30"));
}

TEST_F(Mirroring, TheClockFollowsDaylightSaving) {
  begin_at("2027-03-28 00:40", office_with(R"("mirror":true,"timezone":"Europe/Berlin")"));
  EXPECT_EQ(lobby.truth("clock_hour"), "1");
  run_to("2027-03-28 01:00:05");
  EXPECT_THAT(lobby.take(), ElementsAre("2027-03-28 01:00 clock_hour=3"));
}

TEST_F(Mirroring, ClearsTheTimersWhenTheScheduleGoesEvenAfterARestart) {
  begin_at("04 09:00", mirrored);
  unplug();
  erase("hours");
  skip_to("04 10:00");
  EXPECT_THAT(status(), HasSubstr("will be cleared"));
  plug_in();
  EXPECT_THAT(timers(), IsEmpty());
  EXPECT_EQ(status(), "");
  EXPECT_FALSE(lobby.progress->has_mirror());
  EXPECT_EQ(lobby.actions.back().cause(), "schedule:hours");
}

TEST_F(Mirroring, AHoldIsWrittenAheadOfItsCommand) {
  begin_at("04 09:00", mirrored);
  command(lobby, power_off, "06 12:00");
  EXPECT_THAT(lobby.take(),
              ElementsAre(HasSubstr("timer_"), HasSubstr("timer_"), "04 09:00 power=OFF"));
  EXPECT_THAT(timers(), ElementsAre("mon,thu-fri 08:00-18:30", "tue-wed -18:30"));
  skip_to("06 12:00");
  clock.advance(1min);
  EXPECT_THAT(timers(), ElementsAre("mon-fri 08:00-18:30"));
}

TEST_F(Mirroring, UndoesATimerThatCouldNotBeRewrittenInTime) {
  begin_at("04 18:20", mirrored);
  run_to("04 19:00");
  ASSERT_EQ(lobby.state().link(), v1::PanelState::ASLEEP);
  put(office_with(R"("mirror":true,"exceptions":[{"first":"2027-01-05"}])"));
  skip_to("05 07:59");
  run_to("05 08:02");
  EXPECT_FALSE(lobby.lit());
  EXPECT_THAT(lobby.take(), Contains("05 08:00 power=OFF"));

  // At any other time it is a person's doing.
  skip_to("05 10:00");
  press("on");
  run_to("05 10:05");
  EXPECT_TRUE(lobby.lit());
}

TEST_F(Mirroring, APanelThatFallsSilentAtItsEarlyOffTimerIsAsleepAndLeftSo) {
  begin_at("04 18:00", office_with(R"("mirror":true,"enforce":true)"));
  lobby.hardware.skip_clock(58s);
  run_to("04 18:29:50");
  EXPECT_EQ(lobby.state().link(), v1::PanelState::ASLEEP);
  run_to("04 18:40");
  EXPECT_THAT(lobby.wake_packets, IsEmpty());
  EXPECT_THAT(lobby.alerts, IsEmpty());
  EXPECT_THAT(lobby.switches(), ElementsAre("04 18:30 OK"));
}

TEST_F(Mirroring, ATimersOffWhileTheAgentWasDownCountsAsSleep) {
  begin_at("04 18:00", mirrored);
  skip_to("04 22:00");
  EXPECT_EQ(lobby.state().link(), v1::PanelState::ASLEEP);
  EXPECT_THAT(lobby.switches(), ElementsAre("04 18:30 OK"));
}

TEST_F(Mirroring, IsRefusedWhileThePanelCouldNotBeWoken) {
  begin_at("04 09:00", mirrored);
  command(lobby, R"({"wake_on_lan":false})");
  clock.advance(5s);
  EXPECT_THAT(status(), ::testing::MatchesRegex("refused: .*wake_on_lan.*"));
  EXPECT_THAT(timers(), IsEmpty());
  command(lobby, R"({"wake_on_lan":true})");
  clock.advance(5s);
  EXPECT_EQ(timers().size(), 1);
}

TEST_F(Mirroring, LeavesAlonePanelsWithoutTimers) {
  const Screen& plain = add("plain", {.profile = "iiyama-classic"});
  begin_at("04 09:00", mirrored);
  EXPECT_EQ(plain.state().mirror(), "not mirrored: this panel has no timers");
}

TEST_F(Mirroring, DropsASourceThatTimersCannotChoose) {
  begin_at(
      "04 07:00",
      R"("mirror":true,"windows":[{"on_at":"8:00","off_at":"9:00","set":{"source":"usb_c"}}])");
  EXPECT_THAT(timers(), ElementsAre("mon-sun 08:00-09:00"));
  EXPECT_EQ(status(), "partly mirrored: 1 of 7 timers; timers cannot choose usb_c");
}

TEST_F(Mirroring, BacksOffFromAPanelThatIgnoresItsWrites) {
  begin_at("04 09:00", office);
  lobby.fault(R"({"ignore_sets":true})");
  put(mirrored);
  run_to("04 10:00");
  EXPECT_THAT(status(), HasSubstr("failed: the panel acknowledged timer_1"));
  lobby.fault(R"({"ignore_sets":false})");
  clock.advance(5s);
  EXPECT_THAT(timers(), IsEmpty());
  run_to("04 10:16");
  EXPECT_EQ(timers().size(), 1);
}

}  // namespace
}  // namespace panelfleet::control
