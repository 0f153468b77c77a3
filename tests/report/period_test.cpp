#include "report/period.hpp"

#include <gmock/gmock.h>

#include "schedule/examples.hpp"

namespace panelfleet::report {
namespace {

// On Thursday 1 April at 00:30 in Berlin, when it is still March in UTC.
std::string period_of(std::string_view name, std::string_view zone = "Europe/Berlin") {
  const auto period = named_period(name, zone, schedule::utc("2027-03-31 22:30") - 1ms);
  if (!period) return period.error();
  return fmt::format("{} | {} | {} to {} | {} from {}", period->title, period->slug,
                     schedule::when(period->from), schedule::when(period->to), period->parts.size(),
                     period->parts.front().name);
}

TEST(Periods, GoByTheReadersCalendar) {
  EXPECT_EQ(period_of("Last Month"),
            "March 2027 | 2027-03 | 2027-02-28 23:00 to 2027-03-31 22:00 | 31 from 1 Mar");
  EXPECT_EQ(period_of("last-month", "UTC"),
            "February 2027 | 2027-02 | 2027-02-01 00:00 to 2027-03-01 00:00 | 28 from 1 Feb");
  EXPECT_EQ(period_of("2027-03"), period_of("last-month"));
  EXPECT_EQ(period_of("2027-03-01..2027-03-31"), period_of("last-month"));
  EXPECT_EQ(period_of("last-week"),
            "22 March 2027 to 28 March 2027 | 2027-03-22-to-2027-03-28 | "
            "2027-03-21 23:00 to 2027-03-28 22:00 | 7 from 22 Mar");
  EXPECT_EQ(period_of("2027-03-28"),
            "28 March 2027 | 2027-03-28 | 2027-03-27 23:00 to 2027-03-28 22:00 | 23 from 00:00");
  EXPECT_EQ(period_of("last-year"),
            "2026 | 2026 | 2025-12-31 23:00 to 2026-12-31 23:00 | 12 from Jan 2026");
}

TEST(Periods, EndNow) {
  EXPECT_EQ(period_of("this-month"),
            "1 April 2027 | 2027-04-01 | 2027-03-31 22:00 to 2027-03-31 22:30 | 1 from 00:00");
  EXPECT_THAT(period_of("last-7-days"), ::testing::StartsWith("26 March 2027 to 1 April 2027"));
}

TEST(Periods, OneBefore1970IsRefusedAndNotTurnedAround) {
  const auto period = period_between(WallTime(-48h), WallTime(-24h), "UTC", WallTime(24h));
  ASSERT_FALSE(period);
  EXPECT_THAT(period.error(), ::testing::HasSubstr("before 1970"));
}

TEST(Periods, BadOnesAreNamed) {
  for (const char* name : {"soon", "last-0-days", "last-", "2027-13", "2027-03-01..", ""}) {
    EXPECT_THAT(period_of(name), ::testing::HasSubstr("is not a period")) << name;
  }
  EXPECT_EQ(period_of("2027-05"), "the period has not begun yet");
  EXPECT_EQ(period_of("2027-03-09..2027-03-01"), "the period ends before it begins");
  EXPECT_THAT(period_of("today", "Mars/Base"), ::testing::HasSubstr("not a time zone"));
}

}  // namespace
}  // namespace panelfleet::report
