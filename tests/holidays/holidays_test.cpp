#include "holidays/holidays.hpp"

#include "core/text.hpp"
#include "schedule/canonical.hpp"
#include "schedule/examples.hpp"

namespace panelfleet::holidays {
namespace {

using schedule::max_exceptions;
using schedule::office;
using schedule::office_with;
using schedule::schedule_with;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr cctz::civil_day day_of_import(2027, 1, 4);

// `|` stands for a line end.
std::string ics_of(const std::vector<std::string>& events) {
  std::string text = "BEGIN:VCALENDAR\r\nVERSION:2.0\r\n";
  for (const std::string& event : events) {
    for (const char c : "BEGIN:VEVENT|" + event + "|END:VEVENT|") {
      text += c == '|' ? "\r\n" : std::string(1, c);
    }
  }
  return text + "END:VCALENDAR\r\n";
}

std::string all_day(const std::string& date, const std::string& more) {
  return "DTSTART;VALUE=DATE:" + date + "|" + more;
}

std::string told(const v1::Schedule::Exception& each) {
  return std::string(trim(fmt::format("{}{}{}{} {}", each.first(), each.last().empty() ? "" : "..",
                                      each.last(), each.yearly() ? " yearly" : "", each.name())));
}

// The exceptions and then the notes, or else the error.
std::vector<std::string> holidays_in(std::string_view bytes) {
  const Expected<Holidays> holidays = read_holidays(bytes, day_of_import);
  if (!holidays) return {holidays.error()};
  std::vector<std::string> lines;
  for (const auto& exception : holidays->exceptions) lines.push_back(told(exception));
  lines.insert(lines.end(), holidays->notes.begin(), holidays->notes.end());
  return lines;
}

std::vector<std::string> holidays_of(const std::vector<std::string>& events) {
  return holidays_in(ics_of(events));
}

TEST(Holidays, ReadsEachEncodingAndLineEnd) {
  const auto with_name = [](const std::string& name) {
    return ics_of({all_day("20270501", "SUMMARY:" + name)});
  };
  std::string utf16 = "\xFF\xFE";
  for (const char c : with_name("F\xEA|\tte\\, 1")) utf16 += {c, '\0'};
  std::string bare = with_name("Fête\\, 1");
  std::erase(bare, '\r');
  for (const std::string& bytes : {"\xEF\xBB\xBF" + with_name("F\xC3| \xAAte\\, 1"),
                                   with_name("F\xEAte\\, 1"), utf16, bare + "\n\n"}) {
    EXPECT_THAT(holidays_in(bytes), ElementsAre("2027-05-01 Fête, 1"));
  }
}

TEST(Holidays, AnEventsEndIsNotIncluded) {
  EXPECT_THAT(holidays_of({all_day("20270201", "DTEND;VALUE=DATE:20270202"),
                           all_day("20270301", "DTEND;VALUE=DATE:20270304"),
                           all_day("20270401", "DURATION:P1W"), "DTSTART:20270501|DTEND:20270501",
                           all_day("20270101", "DURATION:P4D")}),
              ElementsAre("2027-01-01..2027-01-04", "2027-02-01", "2027-03-01..2027-03-03",
                          "2027-04-01..2027-04-07", "2027-05-01"));
}

TEST(Holidays, MidnightToMidnightIsAllDay) {
  EXPECT_THAT(holidays_of({R"(DTSTART;TZID="W. Europe Standard Time":20270201T000000|)"
                           R"(DTEND;TZID="W. Europe Standard Time":20270203T000000)",
                           "DTSTART:20270301T000000|DTEND:20270301T235959",
                           "DTSTART:20270331T220000Z|DTEND:20270401T220000Z|"
                           "X-MICROSOFT-CDO-ALLDAYEVENT:TRUE"}),
              ElementsAre("2027-02-01..2027-02-02", "2027-03-01", "2027-04-01"));
}

TEST(Holidays, SaysWhatItSkips) {
  EXPECT_THAT(
      holidays_of({all_day("20270501", "DESCRIPTION:"), all_day("20270103", "SUMMARY:Over"),
                   all_day("20270502", "STATUS:CANCELLED|SUMMARY:Off"),
                   "DTSTART:20270503T000000|DTEND:20270503T140000|SUMMARY:Half",
                   "DTSTART:20270503T090000Z|SUMMARY:Call", all_day("20270231", "SUMMARY:No day"),
                   all_day("20270504", "RRULE:often|SUMMARY:No rule"),
                   all_day("20270505", "RRULE:FREQ=SECONDLY|SUMMARY:Fast"),
                   all_day("20270506", "DURATION:P999D|SUMMARY:Long")}),
      ElementsAre("2027-05-01", "Skipped 1 event: a kind of repeat that is not supported ('Fast')",
                  "Skipped 1 event: cancelled ('Off')",
                  "Skipped 2 events: dates that cannot be read ('No day', 'No rule')",
                  "Skipped 1 event: in the past ('Over')",
                  "Skipped 1 event: longer than a year ('Long')",
                  "Skipped 2 events: not all day ('Half', 'Call')"));
}

TEST(Holidays, TheSameDatesEveryYearBecomeYearly) {
  EXPECT_THAT(
      holidays_of({all_day("19001231", "DURATION:P2D|RRULE:FREQ=YEARLY"),
                   all_day("20200229", "RRULE:FREQ=YEARLY"),
                   all_day("20200501",
                           "RRULE:FREQ=YEARLY;BYMONTH=5;BYMONTHDAY=1|"
                           "EXDATE;VALUE=DATE:20210501")}),
      ElementsAre("2027-05-01 yearly", "2027-12-31..2028-01-01 yearly", "2028-02-29 yearly"));
}

TEST(Holidays, OtherRepeatsAreWorkedOutUpToTheHorizon) {
  const std::string horizon =
      "Repeats are worked out up to 2030-01-04; load the file again before then";
  EXPECT_THAT(holidays_of({all_day("19701126", "RRULE:FREQ=YEARLY;BYMONTH=11;BYDAY=4TH")}),
              ElementsAre("2027-11-25", "2028-11-23", "2029-11-22", horizon));
  EXPECT_THAT(holidays_of({all_day("20200501", "RRULE:FREQ=YEARLY|EXDATE;VALUE=DATE:20280501")}),
              ElementsAre("2027-05-01", "2029-05-01", horizon));
  EXPECT_THAT(holidays_of({all_day("20270228", "DURATION:P2D|RRULE:FREQ=YEARLY")}),
              ElementsAre("2027-02-28..2027-03-01", "2028-02-28..2028-02-29",
                          "2029-02-28..2029-03-01", horizon));
}

TEST(Holidays, ARepeatEndsByItsCountOrItsLastDay) {
  EXPECT_THAT(holidays_of({all_day("20261228", "RRULE:FREQ=WEEKLY;COUNT=3"),
                           all_day("20270201", "RRULE:FREQ=DAILY;UNTIL=20270203"),
                           all_day("20270301", "RRULE:FREQ=DAILY;UNTIL=20270302T230000Z"),
                           all_day("20270401", "RRULE:FREQ=DAILY;UNTIL=20270404T035959Z")}),
              ElementsAre("2027-01-04", "2027-01-11", "2027-02-01..2027-02-03",
                          "2027-03-01..2027-03-03", "2027-04-01..2027-04-03"));
}

TEST(Holidays, OccurrencesCanBeAddedMovedAndCancelled) {
  EXPECT_THAT(
      holidays_of(
          {all_day("20270210", "UID:a|RECURRENCE-ID;VALUE=DATE:20270201|SUMMARY:Moved"),
           all_day("20270201",
                   "UID:a|RRULE:FREQ=MONTHLY;COUNT=3|SUMMARY:A|"
                   "RDATE;VALUE=DATE:20270606,20270707"),
           all_day("20270301", "UID:a|RECURRENCE-ID;VALUE=DATE:20270301|STATUS:CANCELLED")}),
      ElementsAre("2027-02-10 Moved", "2027-04-01 A", "2027-06-06 A", "2027-07-07 A",
                  "Skipped 1 event: cancelled ('')"));
}

TEST(Holidays, OverlapsCloseEachDayOnceAlsoAcrossJoinedFiles) {
  EXPECT_THAT(
      holidays_in(ics_of({all_day("20271224", "SUMMARY:Eve"),
                          all_day("20271224", "DURATION:P4D|SUMMARY:Break")}) +
                  ics_of({all_day("20201225", "RRULE:FREQ=YEARLY|SUMMARY:Christmas")})),
      ElementsAre("2027-12-24 Break", "2027-12-25 yearly Christmas", "2027-12-26..2027-12-27 Break",
                  "Shortened or dropped 2 holidays on days that another already closes"));
}

TEST(Holidays, RefusesWhatIsNoWholeCalendarOrPassesALimit) {
  const std::string day = all_day("20270501", "SUMMARY:A");
  const std::string never = all_day("20270501", "RRULE:FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30");
  const auto repeated = [](std::string_view text, size_t count) {
    return fmt::to_string(fmt::join(std::vector(count, text), ""));
  };
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "this is not a calendar"},
      {"<html>Sign in</html>", "this is not a calendar"},
      {ics_of({day}) + ics_of({day}).substr(0, 60), "cut short"},
      {"BEGIN:VCALENDAR\n" + repeated("BEGIN:X\n", 100'000), "do not pair"},
      {ics_of({day + repeated("|DTEND:x", 100'000)}), "too many lines; the limit is 2000"},
      {ics_of({day + "|EXDATE:20270601" + repeated(",20270602", 400)}), "too many dates"},
      {ics_of({}), "no all-day event to come"},
      {ics_of({all_day("20200501", "SUMMARY:A")}), "to come. Skipped 1 event: in the past"},
      {ics_of({day}) + std::string(max_calendar_bytes, '\n'), "the limit is 1 MiB"},
      {ics_of(std::vector(max_calendar_events + 1, day)), "too many events; the limit is 5000"},
      {ics_of({all_day("20270104", "RRULE:FREQ=DAILY;INTERVAL=2"),
               all_day("20270105", "RRULE:FREQ=DAILY;INTERVAL=2")}),
       "limit is 1000 exceptions"},
      {ics_of({all_day("16000101", "RRULE:FREQ=DAILY")}), "repeats take too much work"},
      {ics_of(std::vector(1000, never)), "repeats take too much work"},
  };
  for (const auto& [bytes, error] : cases) {
    EXPECT_THAT(holidays_in(bytes), ElementsAre(HasSubstr(error)));
  }
}

TEST(Holidays, TheSchedulesOwnExceptionsWinAndASecondImportChangesNothing) {
  v1::Schedule hours = schedule_with(office_with(R"("exceptions":[
      {"first":"2020-12-24","yearly":true,"windows":[{"on_at":"8:00","off_at":"14:00"}]},
      {"first":"2027-05-01","name":"Sale","windows":[{"on_at":"8:00","off_at":"14:00"}]}])"));
  const Holidays holidays = read_holidays(ics_of({all_day("20271223", "DURATION:P4D|SUMMARY:Break"),
                                                  all_day("20200501", "RRULE:FREQ=YEARLY")}),
                                          day_of_import)
                                .value();
  EXPECT_THAT(add_holidays(hours, holidays).value(),
              ElementsAre("Added 3 holidays",
                          "Kept the schedule's own exceptions on the days of 1 holiday"));
  std::vector<std::string> lines;
  for (const auto& exception : hours.exceptions()) lines.push_back(told(exception));
  EXPECT_THAT(lines, ElementsAre("2020-12-24 yearly", "2027-05-01 Sale", "2027-05-01 yearly",
                                 "2027-12-23 Break", "2027-12-25..2027-12-26 Break"));
  EXPECT_TRUE(schedule::canonical(hours));

  const std::string once = to_json(hours);
  EXPECT_EQ(add_holidays(hours, holidays)->front(), "Added 0 holidays");
  EXPECT_EQ(to_json(hours), once);
}

TEST(Holidays, AFullScheduleStaysAsItWas) {
  v1::Schedule hours = schedule_with(office);
  for (int i = 0; i < max_exceptions; ++i) {
    hours.add_exceptions()->set_first(schedule::format_date(day_of_import - i));
  }
  const auto holidays = read_holidays(ics_of({"DTSTART:20270501"}), day_of_import);
  EXPECT_EQ(add_holidays(hours, holidays.value()).error(),
            "the schedule has 1000 exceptions and the calendar adds 1; the limit is 1000");
  EXPECT_EQ(hours.exceptions_size(), max_exceptions);
}

}  // namespace
}  // namespace panelfleet::holidays
