#include "site/site_fixture.hpp"

namespace panelfleet::site {
namespace {

class ScheduleChecks : public SiteFixture {
 protected:
  ScheduleChecks() {
    simulate(R"([{"id":"benq","profile":"benq-st","set":{"wake_on_lan":false}},
                 {"id":"iiyama","profile":"iiyama-classic"}])");
    start();
  }

  // Puts a schedule with `fields` for `panels`, and returns the result.
  std::string put(std::string_view panels, std::string_view fields, bool force = false) {
    return send(fmt::format(R"({{"force":{},"put_schedule":{{"name":"hours","timezone":"UTC",
                                 "target":{{"panels":{}}},{}}}}})",
                            force, panels, fields))
        .at(0);
  }

  std::string put_setting(std::string_view panels, std::string_view set) {
    return put(panels,
               fmt::format(R"("windows":[{{"on_at":"08:00","off_at":"18:00","set":{}}}])", set));
  }

  static constexpr std::string_view both = R"(["benq","iiyama"])";
};

TEST_F(ScheduleChecks, AValueNeedsOneGovernedFamilyThatTakesIt) {
  EXPECT_EQ(put_setting(both, R"({"volume":60})"), "OK");
  EXPECT_EQ(put_setting(both, R"({"volume":61})"),
            "OK: volume is left out on iiyama-classic panels");
  EXPECT_EQ(put_setting(R"(["iiyama"])", R"({"volume":61})"),
            "INVALID: windows[0].set: volume: '61' is not a whole number from 0 to 60");
}

TEST_F(ScheduleChecks, AnotherFamilysChoiceIsOnlyLeftOut) {
  EXPECT_EQ(put_setting(R"(["iiyama"])", R"({"source":"hdmi2"})"),
            "OK: source is left out on iiyama-classic panels");
}

TEST_F(ScheduleChecks, WithNoPanelsAValueMustStillSuitSomeFamily) {
  constexpr std::string_view none = R"(["not-yet-bought"])";
  EXPECT_EQ(put_setting(none, R"({"volume":61})"), "OK: it governs no panel at present");
  EXPECT_THAT(put_setting(none, R"({"volume":999})"), StartsWith("INVALID: windows[0].set: vol"));
  EXPECT_THAT(put_setting(none, R"({"sorce":"vga"})"),
              AllOf(StartsWith("INVALID"), HasSubstr("did you mean source?")));
}

TEST_F(ScheduleChecks, AnActionIsRefusedInAnExceptionToo) {
  EXPECT_THAT(put(both, R"("windows":[{"on_at":"08:00"}],"exceptions":[{"first":"2099-01-01",
                  "windows":[{"on_at":"09:00","off_at":"10:00","set":{"key":"menu"}}]}])"),
              StartsWith("INVALID: exceptions[0].windows[0].set: key is an action"));
  EXPECT_THAT(send(R"({"delete_schedule":"hours"})"),
              ElementsAre("INVALID: this site has no schedule 'hours'"));
}

TEST_F(ScheduleChecks, AMirrorThatCouldStrandAPanelNeedsForce) {
  constexpr std::string_view mirrored =
      R"("mirror":true,"windows":[{"on_at":"08:00","off_at":"18:00"}])";
  ASSERT_THAT(send(R"({"target":{"panels":["benq"]},"get":["wake_on_lan"]})"),
              ElementsAre("benq OK"));
  EXPECT_THAT(put(both, mirrored),
              StartsWith("REFUSED: mirror could leave benq with no way to wake"));
  EXPECT_EQ(put(both, mirrored, true),
            "OK: no timers to mirror to on 1 of the 2 panels; "
            "not mirrored to benq, which could not be woken");
}

}  // namespace
}  // namespace panelfleet::site
