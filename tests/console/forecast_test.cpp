#include "console/forecast.hpp"

#include <gmock/gmock.h>

#include "console/doubles.hpp"

namespace panelfleet::console {
namespace {

struct Forecasts : WithFleet {
  client::ByName<Expected<v1::Answer>> answers;

  void add_site(const std::string& site, const std::string& version, Expected<v1::Answer> answer) {
    fleet.set_status(site, true);
    v1::Health health;
    health.set_site(site);
    health.set_version(version);
    fleet.put(health);
    answers.insert_or_assign(site, std::move(answer));
  }

  v1::Forecast forecast(std::string_view edit) {
    const client::Ask ask = [this](const std::string& site, const v1::Query&,
                                   const client::Answered& answered) {
      answered(answers.at(site));
    };
    v1::Forecast found;
    fetch_forecast(ask, fleet, parsed<v1::SiteEdit>(edit),
                   [&](const v1::Forecast& forecast) { found = forecast; });
    return found;
  }
};

TEST_F(Forecasts, AddsUpTheSitesAndSaysThatPanelsGoDark) {
  const auto answer =
      parsed<v1::Answer>(R"({"effect":{"groups":[{"panels":["a","b"],"power":"OFF"}]}})");
  add_site("hq", "0.2.0", answer);
  add_site("shop", "0.2.0", answer);
  const auto found = forecast(R"({"sites":["hq","shop"],"edit":{"delete_schedule":"hours"}})");
  EXPECT_EQ(found.lines(0), "4 go off now");
  EXPECT_TRUE(found.darkens());
}

TEST_F(Forecasts, TellsRefusalsFromRisksAndGathersEqualCauses) {
  add_site("a", "0.2.0", parsed<v1::Answer>(R"({"error":"bad time"})"));
  add_site("b", "0.2.0", parsed<v1::Answer>(R"({"error":"bad time"})"));
  add_site("c", "0.2.0", parsed<v1::Answer>(R"({"error":"may not wake","can_force":true})"));
  EXPECT_EQ(to_json(forecast(R"({"sites":["a","b","c"],"edit":{"delete_schedule":"hours"}})")),
            R"({"refusals":[{"sites":["a","b"],"cause":"bad time"}],)"
            R"("risks":[{"sites":["c"],"cause":"may not wake"}]})");
}

TEST_F(Forecasts, NamesEachSiteWhereOneIsReplaced) {
  add_site("a", "0.2.0", parsed<v1::Answer>(R"({"effect":{"replaces":true,"changes":["x"]}})"));
  add_site("b", "0.2.0", parsed<v1::Answer>(R"({"effect":{}})"));
  add_site("old", "0.1.0", fail("too old for dry runs"));
  fleet.put(parsed<v1::Schedule>(R"({"site":"old","name":"hours"})"));
  const auto found =
      forecast(R"({"sites":["a","b","old"],"edit":{"put_schedule":{"name":"hours"}}})");
  EXPECT_THAT(found.replaces(), ::testing::ElementsAre("a", "old"));
  EXPECT_THAT(found.changes(), ::testing::ElementsAre("x"));
}

TEST_F(Forecasts, AnOldSiteTakesATitledScheduleButNoNarrowedOne) {
  add_site("hq", "0.1.0", fail("too old for dry runs"));
  EXPECT_EQ(to_json(forecast(R"({"sites":["hq"],"edit":{"put_schedule":{"title":"Hours"}}})")),
            R"({"unknown":[{"sites":["hq"],"cause":"too old for dry runs"}]})");

  const auto narrowed = forecast(
      R"({"sites":["hq"],"edit":{"put_schedule":{"target":{"all":true,"with_tags":["x"]}}}})");
  ASSERT_EQ(narrowed.refusals_size(), 1);
  EXPECT_TRUE(narrowed.refusals(0).cause().contains("narrowed targets"));
}

TEST_F(Forecasts, OnlyAnOldSiteLosesTitleAndNames) {
  add_site("old", "0.1.0", {});
  add_site("new", "0.2.0", {});
  const auto command = parsed<v1::Command>(
      R"({"put_schedule":{"title":"Hours","exceptions":[{"name":"May Day","yearly":true}]}})");
  EXPECT_EQ(to_json(fit_to_site(command, fleet, "new")), to_json(command));
  EXPECT_EQ(to_json(fit_to_site(command, fleet, "old")),
            R"({"put_schedule":{"exceptions":[{"yearly":true}]}})");
}

TEST_F(Forecasts, ReachFollowsTheNarrowingAndNamesTheNearestTag) {
  fleet.put(parsed<v1::Panel>(R"({"site":"hq","id":"a","tags":["window"]})"));
  fleet.put(parsed<v1::Panel>(R"({"site":"hq","id":"b","tags":["window","spare"]})"));
  fleet.put(parsed<v1::Panel>(R"({"site":"shop","id":"c","tags":["window"]})"));
  const auto edit = parsed<v1::SiteEdit>(R"({"sites":["hq"],"edit":{"put_policy":{"target":
      {"tags":["Window","windwo"],"except_tags":["spare"]}}}})");
  const v1::Reach found = reach(edit, fleet);
  ASSERT_EQ(found.panels_size(), 1);
  EXPECT_EQ(found.panels(0), "hq/a");
  ASSERT_EQ(found.warnings_size(), 1);
  EXPECT_TRUE(found.warnings(0).contains("windwo") && found.warnings(0).contains("window"));
}

}  // namespace
}  // namespace panelfleet::console
