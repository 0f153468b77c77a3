#include "schedule/canonical.hpp"

#include "schedule/examples.hpp"

namespace panelfleet::schedule {
namespace {

std::string fault_in(const std::string& fields) {
  const auto result = canonical(schedule_with(fields));
  return result ? "accepted" : result.error();
}

TEST(Canonical, RespellsWhatPeopleWrite) {
  const auto schedule = canonical(schedule_with(R"(
    "site":"elsewhere", "name":" Lobby ", "target":{"tags":["Wall"]}, "timezone":"europe/berlin",
    "windows":[{"days":["Sunday"," Mon","TUES","fri-sat","mon"],"on_at":" 8:00","off_at":"9:05:30",
                "set":{" Source":"hdmi1"}}],
    "exceptions":[{"first":"2027-1-6","last":"7.1.2027"}])"));
  ASSERT_TRUE(schedule) << schedule.error();
  EXPECT_EQ(
      to_json(*schedule),
      R"({"name":"lobby","target":{"tags":["wall"]},"timezone":"Europe/Berlin","windows":[)"
      R"({"days":["mon","tue","fri","sat","sun"],"on_at":"08:00","off_at":"09:05:30",)"
      R"("set":{"source":"hdmi1"}}],"exceptions":[{"first":"2027-01-06","last":"2027-01-07"}]})");
  EXPECT_EQ(to_json(canonical(*schedule).value()), to_json(*schedule));
}

TEST(Canonical, NamesTheFieldAndTheCause) {
  const std::string week = std::string(office) + ",";
  const std::vector<std::pair<std::string, std::string>> cases{
      {week + R"("name":"a/b")", "name: "},
      {week + R"("target":{})", "target: the target is empty"},
      {week + R"("stagger":"-1s")", "stagger: it must be from 0s"},
      {week + R"("stagger":"3601s")", "stagger: it must be from 0s"},
      {R"("windows":[])", "windows: there are none"},
      {R"("exceptions":[{"first":"2027-12-24"}])", "windows: there are none"},
      {R"("windows":[{}])", "windows[0]: it has no time"},
      {R"("windows":[{"on_at":"8:00","off_at":"08:00:00"}])", "windows[0]: on_at and off_at are"},
      {R"("windows":[{"on_at":"24:00"}])", "windows[0].on_at: 24:00 only ends a day"},
      {R"("windows":[{"off_at":"24:01"}])", "windows[0].off_at: "},
      {R"("windows":[{"on_at":"8:60"}])", "is not a time of day"},
      {R"("windows":[{"on_at":"8"}])", "is not a time of day"},
      {R"("windows":[{"on_at":"6:30 pm"}])", "is not a time of day"},
      {R"("windows":[{"on_at":"8:00","days":["t"]}])", "windows[0].days: "},
      {R"("windows":[{"on_at":"8:00","set":{"Power":"on"}}])", "windows[0].set: power cannot"},
      {R"("windows":[{"on_at":"8:00","set":{"mute":null}}])", "mute has no value"},
      {R"("windows":[{"on_at":"8:00","set":{"mute":1,"Mute":0}}])", "mute is given twice"},
      {R"("windows":[{"off_at":"8:00","set":{"mute":true}}])", "has no on_at"},
      {week + R"("exceptions":[{"first":"01/02/2027"}])", "exceptions[0].first: "},
      {week + R"("exceptions":[{"first":"2027-02-29"}])", "is not in the calendar"},
      {week + R"("exceptions":[{"first":"2027-02-02","last":"2027-02-01"}])", "is before first"},
      {week + R"("exceptions":[{"first":"2027-02-02","windows":[{"on_at":"x"}]}])",
       "exceptions[0].windows[0].on_at: "},
      {week + R"("exceptions":[{"first":"2027-02-01","last":"2027-02-09"},{"first":"2027-02-09"}])",
       "exceptions[1]: 2027-02-09 is also in exceptions[0]"},
      {week + R"("exceptions":[{"first":"2020-12-30","last":"2021-01-02","yearly":true},
                               {"first":"2027-01-01","yearly":true}])",
       "exceptions[1]: 2027-01-01 is also in exceptions[0]"},
      {week + R"("exceptions":[{"first":"2027-02-01","last":"2028-02-01","yearly":true}])",
       "exceptions[0].last: a yearly exception cannot last longer than a year"},
      {week + R"("exceptions":[{"first":"2027-02-01","name":")" + std::string(201, 'x') + "\"}]",
       "exceptions[0].name: it is too long; the limit is 200 bytes"},
  };
  for (const auto& [fields, fault] : cases) EXPECT_THAT(fault_in(fields), HasSubstr(fault));
}

TEST(Canonical, ListsEveryFault) {
  EXPECT_THAT(fault_in(R"("timezone":"Mars/Olympus","windows":[{"on_at":"x"},{"off_at":"y"}])"),
              ::testing::MatchesRegex("timezone: .*\nwindows.0..on_at: .*\nwindows.1..off_at: .*"));
}

TEST(Canonical, AZoneIsNeverAPath) {
  for (const char* zone : {"/usr/share/zoneinfo/UTC", "../zoneinfo/UTC", "Europe/../UTC", "Europe",
                           "file:UTC", "Europe//Berlin", "zone.tab"}) {
    EXPECT_THAT(fault_in(fmt::format(R"({},"timezone":"{}")", office, zone)),
                HasSubstr("is not a time zone"))
        << zone;
  }
}

TEST(Canonical, BoundsItsLists) {
  v1::Schedule schedule = schedule_with(office);
  while (schedule.windows_size() < max_windows) schedule.add_windows()->set_on_at("9:00");
  EXPECT_TRUE(canonical(schedule));
  schedule.add_windows()->set_on_at("9:00");
  EXPECT_EQ(canonical(schedule).error(), "windows: there are 101; the limit is 100");
}

}  // namespace
}  // namespace panelfleet::schedule
