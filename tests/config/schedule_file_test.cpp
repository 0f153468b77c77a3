#include "config/schedule_file.hpp"

#include <gmock/gmock.h>

#include "config/file_kind.hpp"
#include "core/json.hpp"
#include "core/value.hpp"
#include "problem.hpp"

namespace panelfleet::config {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

std::string schedule_json(std::string_view text) {
  const auto schedule = parse_schedule(text, "s.yaml");
  return schedule ? to_json(*schedule) : schedule.error();
}

constexpr std::string_view opening_hours =
    R"({"name":"open","target":{"tags":["lobby"]},"timezone":"Europe/Berlin",)"
    R"("windows":[{"days":["mon","fri"],"on_at":"08:00","off_at":"18:30","set":{"volume":20}}],)"
    R"("exceptions":[{"first":"2027-12-24","last":"2027-12-26"}],)"
    R"("priority":-1,"stagger":"0.500s","enforce":true})";

TEST(ScheduleFile, ReadsItsOwnJson) { EXPECT_EQ(schedule_json(opening_hours), opening_hours); }

TEST(ScheduleFile, ReadsYamlAsPeopleWriteIt) {
  EXPECT_EQ(schedule_json("\uFEFFname: Open\r\n"
                          "target:\r\n  tags: lobby\r\n"
                          "timezone: Europe/Berlin\t\r\n"
                          "windows:\r\n"
                          "- days: Monday, Fri\r\n  on_at: 8:00\r\n  offAt:\u00A018:30\r\n"
                          "  set: {Volume: 20}\r\n"
                          "exceptions:\r\n"
                          "  - {first: 2027-12-24, last: 2027-12-26, windows: }\r\n"
                          "priority: -1\r\nstagger: 500ms\r\nenforce: yes\r\nmirror: off\r\n"),
            opening_hours);
}

TEST(ScheduleFile, TypesSettingsAsJsonWould) {
  const auto schedule = parse_schedule(
      "{name: a, target: all, windows: {on_at: 8:00, set: {a: on, b: True, c: '7', d: -2}}}", "s");
  ASSERT_TRUE(schedule) << schedule.error();
  EXPECT_TRUE(schedule->target().all());
  EXPECT_EQ(to_text(record_value(schedule->windows(0).set())),
            R"({"a":"on","b":true,"c":"7","d":-2})");
}

TEST(ScheduleFile, GivesTheLineOfEachMistakeInFormOrMeaning) {
  EXPECT_THAT(
      problem(parse_schedule(R"(name: a
target: {all: true}
windows:
  - on_at: "08:00"
    off: "18:00"
  - days: [mon, someday]
    on_at: "25:00"
stagger: 2
priority: high
)",
                             "s.yaml")),
      AllOf(HasSubstr("s.yaml:5: unknown key 'windows[0].off'; did you mean 'off_at'?"),
            HasSubstr("s.yaml:6: windows[1].days: "), HasSubstr("s.yaml:7: windows[1].on_at: "),
            HasSubstr("s.yaml:8: stagger: "), HasSubstr("s.yaml:9: priority: ")));
}

TEST(ScheduleFile, ReadsNarrowedTargetsTitlesAndYearlyExceptions) {
  EXPECT_EQ(schedule_json(R"(name: a
title: Shops, north
target: {all: true, with_tags: Window, except_panels: "a, b", except_tags: [spare]}
windows: {on_at: 8:00}
exceptions: {first: 2027-12-25, name: "Christmas, day 1", yearly: yes}
)"),
            R"({"name":"a","target":{"all":true,"with_tags":["window"],"except_panels":["a","b"],)"
            R"("except_tags":["spare"]},"windows":[{"on_at":"08:00"}],"exceptions":[{"first":)"
            R"("2027-12-25","name":"Christmas, day 1","yearly":true}],"title":"Shops, north"})");
}

TEST(PolicyFile, IsToldFromAScheduleAndReadAlike) {
  constexpr std::string_view evening = R"(name: Evening
target: {tags: window}
during: {days: sat-sun, from: 18:00, to: 22:00}
set: {volume: 30%, light_level: 40}
)";
  EXPECT_EQ(guess_kind(evening, "a.yaml"), FileKind::policy);
  EXPECT_EQ(guess_kind(opening_hours, "a.json"), FileKind::schedule);
  EXPECT_EQ(to_json(parse_policy(evening, "p.yaml").value()),
            R"({"name":"evening","target":{"tags":["window"]},"set":{"light_level":40,)"
            R"("volume":"30%"},"during":[{"days":["sat","sun"],"from":"18:00","to":"22:00"}]})");
  EXPECT_THAT(problem(parse_policy("name: a\ntarget: all\nset: {power: on}\ndurring: 1", "p.yaml")),
              AllOf(HasSubstr("p.yaml:3: set: power cannot"),
                    HasSubstr("p.yaml:4: unknown key 'durring'; did you mean 'during'?")));
}

}  // namespace
}  // namespace panelfleet::config
