#include "schedule/examples.hpp"

namespace panelfleet::schedule {
namespace {

std::vector<std::string> changes_of(const std::string& fields, const char* from, const char* to) {
  return told(calendar_with(fields).changes(utc(from), utc(to)));
}

std::string edge_at(const std::string& fields, const char* time) {
  const CalendarPosition position = calendar_with(fields).position(utc(time));
  return position.edge ? told(*position.edge) : "none";
}

TEST(Calendar, IncludesTheStartAndNotTheEnd) {
  EXPECT_THAT(changes_of(office, "08 08:00", "11 18:30"),
              ElementsAre("08 08:00 ON", "08 18:30 OFF", "11 08:00 ON"));
}

TEST(Calendar, MergesWindowsThatOverlapOrTouch) {
  EXPECT_THAT(changes_of(R"("windows":[{"on_at":"8:00","off_at":"12:00"},
                {"on_at":"11:00","off_at":"14:00"}, {"on_at":"14:00","off_at":"15:00:30"}])",
                         "04 00:00", "05 00:00"),
              ElementsAre("04 08:00 ON", "04 15:00:30 OFF"));
}

TEST(Calendar, AnOvernightWindowBelongsToTheDayOnWhichItOpens) {
  EXPECT_THAT(changes_of(R"("windows":[{"on_at":"22:00","off_at":"2:00"}],
                            "exceptions":[{"first":"2027-01-05"}])",
                         "04 12:00", "07 12:00"),
              ElementsAre("04 22:00 ON", "05 02:00 OFF", "06 22:00 ON", "07 02:00 OFF"));
}

TEST(Calendar, AYearlyExceptionSpansNewYearFromItsFirstYearOnAndYieldsToADatedOne) {
  const std::string fields = R"("windows":[{"on_at":"8:00"}],"exceptions":[
      {"first":"2027-12-31","last":"2028-01-01","yearly":true},
      {"first":"2031-01-01","windows":[{"on_at":"12:00"}]}])";
  EXPECT_THAT(changes_of(fields, "01 00:00", "02 00:00"), ElementsAre("01 08:00 ON lone"));
  EXPECT_THAT(changes_of(fields, "2029-12-30 00:00", "2030-01-03 00:00"),
              ElementsAre("2029-12-30 08:00 ON lone", "2030-01-02 08:00 ON lone"));
  EXPECT_THAT(changes_of(fields, "2030-12-31 00:00", "2031-01-02 00:00"),
              ElementsAre("2031-01-01 12:00 ON lone"));
}

TEST(Calendar, AYearly29FebruaryHoldsOnlyInLeapYears) {
  const std::string fields =
      R"("windows":[{"on_at":"8:00"}],"exceptions":[{"first":"2024-02-29","yearly":true}])";
  EXPECT_THAT(changes_of(fields, "2027-02-28 00:00", "2027-03-02 00:00"),
              ElementsAre("2027-02-28 08:00 ON lone", "2027-03-01 08:00 ON lone"));
  EXPECT_THAT(changes_of(fields, "2028-02-28 00:00", "2028-03-02 00:00"),
              ElementsAre("2028-02-28 08:00 ON lone", "2028-03-01 08:00 ON lone"));
}

TEST(Calendar, ASkippedTimeFiresAtTheEndOfTheGap) {
  EXPECT_THAT(
      changes_of(R"("timezone":"Europe/Berlin","windows":[{"on_at":"2:30","off_at":"4:00"}])",
                 "2027-03-28 00:00", "2027-03-28 12:00"),
      ElementsAre("2027-03-28 01:00 ON", "2027-03-28 02:00 OFF"));
}

TEST(Calendar, ARepeatedTimeFiresTheFirstTime) {
  EXPECT_THAT(
      changes_of(R"("timezone":"Europe/Berlin","windows":[{"on_at":"2:30","off_at":"4:00"}])",
                 "2027-10-31 00:00", "2027-10-31 12:00"),
      ElementsAre("2027-10-31 00:30 ON", "2027-10-31 03:00 OFF"));
}

TEST(Calendar, AnInnerWindowOverridesSettingsWhileItIsOpen) {
  const std::string lunch = R"("windows":[
    {"on_at":"8:00","off_at":"18:00","set":{"source":"hdmi1"}},
    {"on_at":"12:00","off_at":"13:00","set":{"source":"hdmi2"}}])";
  EXPECT_THAT(changes_of(lunch, "04 00:00", "05 00:00"),
              ElementsAre(R"(04 08:00 ON {"source":"hdmi1"})", R"(04 12:00 set {"source":"hdmi2"})",
                          R"(04 13:00 set {"source":"hdmi1"})", "04 18:00 OFF"));

  const CalendarPosition noon = calendar_with(lunch).position(utc("04 12:30"));
  EXPECT_THAT(told(noon.settings), ElementsAre("source=hdmi2 since 04 12:00"));
  EXPECT_EQ(told(*noon.next), "04 18:00 OFF");
  EXPECT_EQ(when(noon.valid_until), "04 13:00");
}

TEST(Calendar, AllDayEveryDayNeverSwitches) {
  const CalendarPosition position =
      calendar_with(R"("windows":[{"on_at":"0:00","off_at":"24:00","set":{"mute":true}}])")
          .position(utc("04 12:00"));
  EXPECT_EQ(told(*position.edge), "1970-01-01 00:00 ON");
  EXPECT_THAT(told(position.settings), ElementsAre("mute=true since 1970-01-01 00:00"));
  EXPECT_FALSE(position.next);
}

TEST(Calendar, SeesAcrossALongClosure) {
  const CalendarPosition position =
      calendar_with(
          fmt::format(R"({},"exceptions":[{{"first":"2027-01-05","last":"2027-08-31"}}])", office))
          .position(utc("2027-05-01 12:00"));
  EXPECT_EQ(told(*position.edge), "04 18:30 OFF");
  EXPECT_EQ(told(*position.next), "2027-09-01 08:00 ON");
}

TEST(Calendar, ALoneSwitchSetsTheWindowsAsideOnlyIfItDisagrees) {
  const std::string mixed =
      R"("windows":[{"on_at":"8:00","off_at":"18:00"},{"off_at":"12:00"},{"off_at":"22:00"}])";
  EXPECT_EQ(edge_at(mixed, "04 11:00"), "04 08:00 ON");
  EXPECT_EQ(edge_at(mixed, "04 13:00"), "none");
  EXPECT_EQ(edge_at(mixed, "04 23:00"), "04 18:00 OFF");
}

TEST(Calendar, AWeekOfLoneSwitchesWantsNothingBetweenThem) {
  const std::string sweep = R"("windows":[{"off_at":"22:00"}],
    "exceptions":[{"first":"2027-01-05","windows":[{"on_at":"9:00","off_at":"17:00"}]}])";
  EXPECT_EQ(edge_at(sweep, "04 23:00"), "none");
  EXPECT_EQ(edge_at(sweep, "05 10:00"), "05 09:00 ON");
  EXPECT_EQ(edge_at(sweep, "06 23:00"), "none");
}

}  // namespace
}  // namespace panelfleet::schedule
