#include "schedule/examples.hpp"
#include "schedule/panel_clock.hpp"

namespace panelfleet::schedule {
namespace {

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

}  // namespace
}  // namespace panelfleet::schedule
