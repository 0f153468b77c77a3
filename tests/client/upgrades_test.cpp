#include "client/upgrades.hpp"

#include <gmock/gmock.h>

#include "support/fleet_fixture.hpp"

namespace panelfleet::client {
namespace {

struct UpgradesTest : testing::FleetFixture {
  void runs(const std::string& version) {
    v1::Health health;
    health.set_site("hq");
    health.set_version(version);
    fleet.put(health);
  }

  template <class Message = v1::Command>
  std::string objection(std::string_view json) {
    const Expected<> verdict = check_understood(fleet, "hq", testing::parsed<Message>(json));
    return verdict ? "" : verdict.error();
  }
};

TEST_F(UpgradesTest, EachNewFeatureIsKeptFromAnOldAgent) {
  const std::vector<std::pair<std::string, std::string>> commands{
      {R"({"target":{"with_tags":["a"]}})", "narrowed targets"},
      {R"({"target":{"except_panels":["a"]}})", "narrowed targets"},
      {R"({"put_schedule":{"target":{"except_tags":["a"]}}})", "narrowed targets"},
      {R"({"put_policy":{}})", "policies"},
      {R"({"delete_policy":"a"})", "policies"},
      {R"({"maintenance":{}})", "maintenance"},
      {R"({"silence":{}})", "silence"},
      {R"({"put_panels":[{}]})", "inventory edits"},
      {R"({"delete_panels":["a"]})", "inventory edits"},
      {R"({"find_panels":{}})", "searches"},
      {R"({"release":true})", "release"},
      {R"({"put_schedule":{"title":"A"}})", "titles"},
      {R"({"put_schedule":{"exceptions":[{"name":"A"}]}})", "named exceptions"},
      {R"({"put_schedule":{"exceptions":[{"yearly":true}]}})", "yearly exceptions"},
      {R"({"set":{"volume":"30 % "}})", "percentages"},
      {R"({"put_schedule":{"windows":[{"set":{"volume":"3%"}}]}})", "percentages"},
      {R"({"put_schedule":{"exceptions":[{"windows":[{"set":{"light_level":3}}]}]}})",
       "light_level"},
      {R"({"set":{"Light_Level":3}})", "light_level"},
      {R"({"get":["light_level"]})", "light_level"},
      {R"({"get":["power"],"force":true})", "force on a get"},
      {R"({"set":{"volume":3},"hold_until":"2027-01-01T00:00:00Z"})", "holds on settings"},
  };
  for (const auto& [command, feature] : commands) {
    runs("0.1.0");
    EXPECT_EQ(objection(command),
              "not sent: site hq needs an upgrade to 0.2.0 for " + feature + "; it runs 0.1.0");
    runs("0.2.0");
    EXPECT_EQ(objection(command), "");
  }
}

TEST_F(UpgradesTest, EachNewFieldOfAQueryIsKeptFromAnOldAgent) {
  for (const char* query :
       {R"({"events":{"panels":["a"]}})", R"({"events":{"user":"a"}})",
        R"({"events":{"kinds":["COMMAND"]}})", R"({"events":{"cause":"a"}})",
        R"({"usage":{"panels":["a"]}})", R"({"usage":{"splits":["2027-01-01T00:00:00Z"]}})"}) {
    EXPECT_THAT(objection<v1::Query>(query), ::testing::HasSubstr("needs an upgrade")) << query;
  }
}

TEST_F(UpgradesTest, WhatTheFirstReleaseKnewGoesToAnySite) {
  EXPECT_EQ(objection(R"({"target":{"all":true},"set":{"power":"on","volume":3},"force":true,
                          "hold_until":"2027-01-01T00:00:00Z"})"),
            "");
  EXPECT_EQ(objection(R"({"put_schedule":{"target":{"tags":["a"]},"windows":[{"set":{"volume":3}}],
                          "exceptions":[{"first":"2027-01-01"}]}})"),
            "");
  EXPECT_EQ(objection<v1::Query>(R"({"events":{}})"), "");
}

TEST_F(UpgradesTest, VersionsCompareAsNumbersAndAnUnknownOneIsOld) {
  const auto dry_run = [&] { return objection<v1::Query>(R"({"dry_run":{}})"); };
  EXPECT_EQ(
      dry_run(),
      "not sent: site hq needs an upgrade to 0.2.0 for dry runs; it does not say what it runs");
  for (const char* old : {"", "new", "1", "0.1.99"}) {
    runs(old);
    EXPECT_NE(dry_run(), "") << old;
  }
  for (const char* recent : {"0.10.0", "1.0.0", "0.2.1~rc1"}) {
    runs(recent);
    EXPECT_EQ(dry_run(), "") << recent;
  }
}

}  // namespace
}  // namespace panelfleet::client
