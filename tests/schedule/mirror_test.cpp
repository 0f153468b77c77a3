#include "schedule/bench.hpp"

namespace panelfleet::schedule {
namespace {

std::string told(const PanelTimer& timer) {
  const auto time = [](std::optional<TimeOfDay> t) { return t ? format_time_of_day(*t) : ""; };
  return fmt::format("{} {}-{}{}", format_days(timer.days), time(timer.on), time(timer.off),
                     timer.source.empty() ? "" : " " + timer.source);
}

std::vector<std::string> told(const TimerBank& bank) {
  std::vector<std::string> lines;
  for (const auto& timer : bank) {
    if (timer) lines.push_back(told(*timer));
  }
  return lines;
}

std::vector<std::string> timers_for(const std::string& fields, const char* now = "04 07:00") {
  return told(arrange({}, week_ahead(calendar_with(fields), utc(now)).timers));
}

TEST(Week, DaysWithTheSameHoursShareATimer) {
  EXPECT_THAT(timers_for(R"("windows":[
    {"days":["mon-fri"],"on_at":"8:00","off_at":"18:30","set":{"source":"hdmi1"}},
    {"days":["sat"],"on_at":"9:00"}])"),
              ElementsAre("mon-fri 08:00-18:30 hdmi1", "sat 09:00-"));
}

TEST(Week, AnOvernightWindowEndsOnTheNextDay) {
  EXPECT_THAT(timers_for(R"("windows":[{"days":["fri","sat"],"on_at":"20:00","off_at":"2:00"}])"),
              ElementsAre("fri-sat 20:00-", "sat-sun -02:00"));
}

TEST(Week, AnExceptionTakesItsWeekdayOnceThatHasPassed) {
  const std::string closed = office_with(R"("exceptions":[{"first":"2027-01-11"}])");
  EXPECT_THAT(timers_for(closed, "04 07:00"), ElementsAre("mon-fri 08:00-18:30"));
  EXPECT_THAT(timers_for(closed, "04 08:00"), ElementsAre("mon -18:30", "tue-fri 08:00-18:30"));
  EXPECT_THAT(timers_for(closed, "05 12:00"), ElementsAre("tue-fri 08:00-18:30"));
  // The panel's clock may not have reached 08:00 yet.
  EXPECT_THAT(timers_for(closed, "11 08:01"), ElementsAre("tue-fri 08:00-18:30"));
  EXPECT_THAT(timers_for(closed, "11 19:00"), ElementsAre("mon-fri 08:00-18:30"));
}

TEST(Week, SaysWhatDoesNotFit) {
  const Week week = week_ahead(calendar_with(R"("windows":[
    {"on_at":"1:00:30","off_at":"2:00","set":{"backlight":50}},{"on_at":"3:00","off_at":"4:00"},
    {"days":["sun"],"on_at":"4:15","off_at":"4:45"},{"on_at":"5:00","off_at":"6:00"},
    {"on_at":"7:00","off_at":"8:00"},{"on_at":"9:00","off_at":"10:00"},
    {"on_at":"11:00","off_at":"12:00"},{"on_at":"13:00","off_at":"14:00"}])"),
                               utc("04 00:00"));
  EXPECT_EQ(told(week.timers[0]), "mon-sun 01:01-02:00");
  EXPECT_THAT(
      week.misfits,
      ElementsAre("the week needs 8 timers and a panel has 7 (left out: sun on 04:15 off 04:45)",
                  HasSubstr("no seconds"), "timers cannot set backlight"));
}

TEST(PanelClock, NeverPassesThroughADateThatDoesNotExist) {
  Values reading;
  const std::array shown{2027, 1, 31, 10, 0};
  for (size_t i = 0; i < shown.size(); ++i) reading[clock_settings()[i]] = number_value(shown[i]);
  EXPECT_THAT(clock_corrections(reading, cctz::civil_minute(2027, 1, 31, 9, 59)), IsEmpty());
  EXPECT_THAT(clock_corrections(reading, cctz::civil_minute(2027, 2, 3, 10, 0)),
              ElementsAre(ClockWrite{"clock_day", 1}, ClockWrite{"clock_month", 2},
                          ClockWrite{"clock_day", 3}));
}

class Mirroring : public Bench {
 protected:
  std::vector<std::string> timers() const { return told(timers_in(panel.settings)); }

  const std::string mirrored = office_with(R"("mirror":true)");
};

TEST_F(Mirroring, WritesOnlyWhatDiffers) {
  panel.settings["timer_3"] =
      timer_value(PanelTimer{.days = 0b11111, .on = 8h, .off = 18h + 30min});
  panel.settings["timer_5"] = timer_value(PanelTimer{.days = 1, .on = 3h});
  jump_to("04 17:00");
  put(mirrored);
  run_to("04 20:00");
  restart_at("05 07:00");
  EXPECT_THAT(panel.take(),
              ElementsAre("04 17:00 power=on", "04 17:00 timer_5=...", "04 18:30 power=off"));
  EXPECT_THAT(timers(), ElementsAre("mon-fri 08:00-18:30"));
  EXPECT_EQ(panel.status.mirror, "mirrored: 1 of 7 timers");
}

TEST_F(Mirroring, MendsTimersAndClockWithinAnHour) {
  begin_at("04 09:00", mirrored);
  panel.settings.clear();
  panel.clock_ahead = -std::chrono::days(5000) - 17min;
  run_to("04 10:01");
  EXPECT_THAT(timers(), ElementsAre("mon-fri 08:00-18:30"));
  EXPECT_EQ(panel.clock_ahead, 0s);
}

TEST_F(Mirroring, TheClockFollowsDaylightSaving) {
  begin_at("2027-03-28 00:40", office_with(R"("mirror":true,"timezone":"Europe/Berlin")"));
  EXPECT_EQ(panel.clock_ahead, 1h);
  run_to("2027-03-28 01:00:05");
  EXPECT_THAT(panel.take(), ElementsAre("2027-03-28 01:00 clock_hour=3"));
}

TEST_F(Mirroring, ClearsTheTimersWhenTheScheduleGoesEvenAfterARestart) {
  begin_at("04 09:00", mirrored);
  panel.drops_out();
  runner->erase("hours");
  stored.clear();
  restart_at("04 10:00");
  EXPECT_THAT(panel.status.mirror, HasSubstr("will be cleared"));
  panel.becomes(on);
  clock.advance(5s);
  EXPECT_THAT(timers(), IsEmpty());
  EXPECT_EQ(panel.status.mirror, "");
  EXPECT_FALSE(panel.progress->has_mirror());
  EXPECT_EQ(panel.events.back().cause(), "schedule:hours");
}

TEST_F(Mirroring, AHoldIsWrittenAheadOfItsCommand) {
  begin_at("04 09:00", mirrored);
  const auto ends = runner->power_command("lobby", off, utc("06 12:00"));
  EXPECT_THAT(panel.take(), Contains("04 09:00:05 timer_1=..."));
  ends(true);
  clock.advance(1s);
  EXPECT_THAT(timers(), ElementsAre("mon,thu-fri 08:00-18:30", "tue-wed -18:30"));
  jump_to("06 12:00");
  clock.advance(5s);
  EXPECT_THAT(timers(), ElementsAre("mon-fri 08:00-18:30"));
}

TEST_F(Mirroring, UndoesATimerThatCouldNotBeRewrittenInTime) {
  begin_at("04 19:00", mirrored);
  panel.becomes(off, v1::PanelState::ASLEEP);
  panel.answer = v1::Result::OK;
  put(office_with(R"("mirror":true,"exceptions":[{"first":"2027-01-05"}])"));
  clock.advance(1s);
  jump_to("05 08:00:20");
  panel.becomes(on);
  clock.advance(5s);
  EXPECT_EQ(panel.power_now, off);

  // At any other time it is a person's doing.
  jump_to("05 10:00");
  panel.becomes(on);
  clock.advance(5s);
  EXPECT_EQ(panel.power_now, on);
}

TEST_F(Mirroring, EnforceDoesNotFightATimerThatIsALittleEarly) {
  begin_at("04 18:00", office_with(R"("mirror":true,"enforce":true)"));
  run_to("04 18:29");
  panel.becomes(off);
  run_to("04 18:30");
  EXPECT_THAT(panel.take(), ElementsAre("04 18:30 power=off"));
}

TEST_F(Mirroring, APanelThatFallsSilentAtItsOffTimerIsTakenToSleep) {
  begin_at("04 18:00", mirrored);
  run_to("04 18:29");
  panel.drops_out();
  EXPECT_TRUE(panel.sent_already);
  panel.answer = v1::Result::OK;
  run_to("04 18:31");
  EXPECT_THAT(panel.take(), ElementsAre("04 18:29 power=off"));
  EXPECT_THAT(panel.switches(), ElementsAre("04 18:30 OK"));
}

TEST_F(Mirroring, IsRefusedWhileThePanelCouldNotBeWoken) {
  begin_at("04 09:00", mirrored);
  panel.hazard = "no MAC";
  panel.changed();
  clock.advance(5s);
  EXPECT_THAT(panel.status.mirror, ::testing::MatchesRegex("refused: .*no MAC"));
  EXPECT_THAT(timers(), IsEmpty());
  panel.hazard.reset();
  panel.changed();
  clock.advance(5s);
  EXPECT_EQ(timers().size(), 1);
}

TEST_F(Mirroring, LeavesAlonePanelsWithoutTimers) {
  panel.lacks = {"timer"};
  begin_at("04 09:00", mirrored);
  EXPECT_EQ(panel.status.mirror, "not mirrored: this panel has no timers");
  EXPECT_EQ(panel.reads, 0);
}

TEST_F(Mirroring, DropsASourceThatTimersCannotChoose) {
  panel.lacks = {"usb_c"};
  begin_at(
      "04 07:00",
      R"("mirror":true,"windows":[{"on_at":"8:00","off_at":"9:00","set":{"source":"usb_c"}}])");
  EXPECT_THAT(timers(), ElementsAre("mon-sun 08:00-09:00"));
  EXPECT_EQ(panel.status.mirror, "partly mirrored: 1 of 7 timers; timers cannot choose usb_c");
}

TEST_F(Mirroring, BacksOffFromAPanelThatRefuses) {
  begin_at("04 09:00", mirrored);
  panel.answer = v1::Result::REFUSED;
  panel.reads = 0;
  run_to("04 11:00");
  EXPECT_EQ(panel.status.mirror, "failed: it said no");
  EXPECT_LT(panel.reads, 15);
}

}  // namespace
}  // namespace panelfleet::schedule
