#include <gmock/gmock.h>

#include "support/fleet_fixture.hpp"

namespace panelfleet::client {
namespace {

using ::testing::ElementsAre;

struct FleetMirrorTest : testing::FleetFixture {
  void put_health(const std::string& site, std::optional<Duration> age) {
    v1::Health health;
    health.set_site(site);
    if (age) *health.mutable_published_at() = to_timestamp(clock.wall() - *age);
    fleet.put(health);
  }
};

TEST_F(FleetMirrorTest, ListenersHearEachChangeAfterItIsMade) {
  std::vector<std::string> heard;
  fleet.listen([&](const bus::Topic& topic) {
    heard.push_back(bus::Topics("p").build(topic) + (fleet.check_current("hq") ? "" : " stale"));
  });
  add_panel("hq", "a");
  put_health("hq", 0s);
  fleet.set_status("hq", true);
  clock.advance(FleetMirror::max_silence);
  fleet.heard_from("hq");
  fleet.set_broker_fault("connection refused");
  EXPECT_THAT(heard, ElementsAre("p/hq/panel/a/info", "p/hq/panel/a/state", "p/hq/health",
                                 "p/hq/status stale", "p/hq/status", "p//status stale"));
}

TEST_F(FleetMirrorTest, AHealthDatedFarFromNowMakesASiteStaleUntilItIsHeard) {
  const std::map<std::string, std::optional<Duration>> ages{
      {"ahead", -201s}, {"fresh", 200s}, {"old", 201s}, {"undated", std::nullopt}};
  for (const auto& [site, age] : ages) {
    put_health(site, age);
    fleet.set_status(site, true);
  }
  put_health("offline", 1h);
  EXPECT_THAT(fleet.mark_outdated_sites(), ElementsAre("ahead", "old"));
  EXPECT_EQ(fleet.check_current("old").error(),
            "the agent of site old is offline (its health is out of date)");
  EXPECT_TRUE(fleet.check_current("undated"));

  put_health("old", 201s);
  EXPECT_TRUE(fleet.check_current("old"));
}

}  // namespace
}  // namespace panelfleet::client
