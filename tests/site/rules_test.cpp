#include "site/site_fixture.hpp"

namespace panelfleet::site {
namespace {

class SiteRules : public SiteFixture {
 protected:
  SiteRules() {
    simulate(R"([{"id":"a","profile":"benq-st","tags":["bremen","window"]},
                 {"id":"b","profile":"iiyama-classic","tags":["bremen","window","spare"]},
                 {"id":"c","profile":"iiyama-classic","tags":["bremen"]}])");
    start();
    wait_until_online();
  }

  Lines put_policy(std::string_view fields) {
    return send(
        fmt::format(R"({{"put_policy":{{"name":"floor","target":{{"all":true}},{}}}}})", fields));
  }
};

TEST_F(SiteRules, ABadPolicyIsInvalidWithItsFieldAndTheOldOneStays) {
  ASSERT_THAT(put_policy(R"("set":{"volume":3})"), ElementsAre("OK"));
  const std::map<std::string, std::string> causes{
      {R"("priority":1)", "set: there are no settings"},
      {R"("set":{"Power":"on"})", "set: power cannot be set here"},
      {R"("set":{"key":"menu"})", "set: key is an action"},
      {R"("set":{"volume_step":"up"})", "set: volume_step is an action"},
      {R"("set":{"factory_reset":true})", "set: factory_reset is an action"},
      {R"("set":{"clock_minute":3})", "set: clock_minute is never polled"},
      {R"("set":{"serial_number":"x"})", "set: serial_number can only be read"},
      {R"("set":{"volme":3})", "set: there is no setting 'volme'; did you mean volume?"},
      {R"("set":{"volume":"101%"})", "set: volume: '101%' is not a share"},
      {R"("set":{"light_level":101})", "set: light_level: '101' is not a number from 0 to 100"},
      {R"("set":{"mute":true},"timezone":"Mars")", "timezone: 'Mars'"},
      {R"("set":{"mute":true},"during":[{"from":"8:00"}])", "during[0]: it needs both"},
      {R"("set":{"mute":true},"during":[{"from":"8:00","to":"25:00"}])", "during[0].to: "},
      {R"("set":{"mute":true},"during":[{"days":["x"],"from":"8:00","to":"9:00"}])",
       "during[0].days: "},
  };
  for (const auto& [fields, cause] : causes) {
    EXPECT_THAT(put_policy(fields), ElementsAre(StartsWith("INVALID: " + cause)));
  }
  start();
  run_until([&] { return fleet->find("a")->state().wanted().settings().contains("volume"); });
  EXPECT_EQ(to_text(fleet->find("a")->state().wanted().settings().at("volume").value()), "3");
}

TEST_F(SiteRules, ThereIsALimitToPolicies) {
  const auto put = [&](int number) {
    return send(fmt::format(
        R"({{"put_policy":{{"name":"p{}","target":{{"panels":["x"]}},"set":{{"mute":true}}}}}})",
        number));
  };
  for (int number = 0; number < 200; ++number)
    ASSERT_THAT(put(number), ElementsAre(StartsWith("OK")));
  EXPECT_THAT(put(200), ElementsAre(HasSubstr("INVALID: the limit of 200 policies")));
  EXPECT_THAT(put(7), ElementsAre(StartsWith("OK")));
}

TEST_F(SiteRules, AnEditRecordsWhatChangedAndWarnsOfAnUnknownTag) {
  put_policy(R"("set":{"volume":3})");
  EXPECT_THAT(
      send(R"({"put_policy":{"name":"floor","target":{"tags":["bremen","windw"]},"set":{"volume":3},
                       "report_only":true,"during":[{"from":"8:00","to":"9:00"}]}})"),
      ElementsAre("OK: no panel has the tag 'windw' (did you mean window?)"));
  EXPECT_THAT(events(R"({"names":["put_policy"]})").at(1).changes(),
              ElementsAre("target: all -> tag bremen, tag windw",
                          "during: added daily 08:00 to 09:00", "report_only: false -> true"));
}

TEST_F(SiteRules, ATargetIsNarrowed) {
  const auto get = [&](std::string_view target) {
    return send(fmt::format(R"({{"get":["power"],"target":{}}})", target));
  };
  EXPECT_THAT(get(R"({"tags":["bremen"],"with_tags":["Window"]})"), ElementsAre("a OK", "b OK"));
  EXPECT_THAT(get(R"({"all":true,"with_tags":["window","spare"]})"), ElementsAre("b OK"));
  EXPECT_THAT(get(R"({"panels":["a","b","c"],"except_tags":["spare"],"except_panels":["c"]})"),
              ElementsAre("a OK"));
  EXPECT_THAT(get(R"({"with_tags":["window"]})"), ElementsAre(HasSubstr("the target is empty")));
  EXPECT_THAT(get(R"({"panels":["b"],"except_tags":["spare"]})"),
              ElementsAre(HasSubstr("INVALID: no panel of this site matches")));
}

TEST_F(SiteRules, LightLevelAndSharesAreInEachPanelsOwnNumbers) {
  send(R"({"target":{"panels":["a","b"]},"set":{"light_level":40,"volume":"30 %"}})");
  EXPECT_THAT(sets_of("a"), ElementsAre("backlight=40", "volume=30"));
  EXPECT_THAT(sets_of("b"), ElementsAre("brightness=40", "volume=18"));
  send(R"({"target":{"panels":["b"]},"get":["light_level"]})");
  EXPECT_EQ(to_text(broker.messages.at(0).values().at("light_level")), "40");
  EXPECT_THAT(send(R"({"target":{"panels":["a"]},"set":{"light_level":40,"backlight":3}})"),
              ElementsAre(HasSubstr("backlight is given twice")));
}

TEST_F(SiteRules, MaintenanceAndSilenceAreCheckedStoredAndReleased) {
  const auto tell = [&](std::string_view what) {
    return send(fmt::format(R"({{"target":{{"panels":["a"]}},{}}})", what));
  };
  EXPECT_THAT(tell(R"("maintenance":{"until":"2020-01-01T00:00:00Z"})"),
              ElementsAre(HasSubstr("maintenance.until has passed")));
  EXPECT_THAT(tell(fmt::format(R"("silence":{{"note":"{}"}})", std::string(501, 'x'))),
              ElementsAre(HasSubstr("silence.note is too long")));
  EXPECT_THAT(tell(R"("silence":{"alerts":[99]})"), ElementsAre(HasSubstr("99 is no alert")));
  EXPECT_THAT(tell(R"("maintenance":{"note":"bracket"})"), ElementsAre("a OK"));
  EXPECT_THAT(tell(R"("silence":{})"), ElementsAre("a OK"));
  start();
  EXPECT_EQ(fleet->find("a")->state().maintenance().note(), "bracket");
  EXPECT_TRUE(fleet->find("a")->state().has_silenced());
  EXPECT_THAT(tell(R"("release":true)"), ElementsAre("a OK"));
  EXPECT_FALSE(fleet->find("a")->state().has_maintenance());
  EXPECT_THAT(tell(R"("release":true)"),
              ElementsAre("a OK: it had no hold, maintenance or silence"));
}

}  // namespace
}  // namespace panelfleet::site
