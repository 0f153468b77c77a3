// Who is told, and receivers that fail.

#include "notifier_fixture.hpp"

namespace panelfleet::notify {
namespace {

TEST_F(NotifierTest, AReceiverThatFailsForAnHourMissesNothingAndDelaysNoOther) {
  add_route({.name = "chat"});
  failing = {"ops"};
  raise("w1");
  raise("w2");
  run(61s);
  EXPECT_THAT(told("chat"), ElementsAre("2 screens are unreachable at hq"));
  run(5min);
  clear("w1");
  run(1h);
  EXPECT_LT(attempts["ops"], 25);
  const v1::AlertOverview overview = notifier->overview();
  EXPECT_EQ(overview.routes(0).fault(), "no answer came in time");
  EXPECT_EQ(overview.routes(0).waiting(), 2);
  EXPECT_EQ(overview.deliveries_size(), 4);

  failing.clear();
  run(6min);
  EXPECT_THAT(told(), ElementsAre("Window 2 is unreachable at hq; "
                                  "Window 1 was unreachable for a while at hq"));
  EXPECT_THAT(told("chat"), ElementsAre("Window 1 is reachable again at hq"));
}

TEST_F(NotifierTest, RoutesFilterBySiteTagAndAlert) {
  add_route({.name = "elsewhere", .sites = {"berlin"}});
  add_route({.name = "door", .sites = {"hq"}, .tags = {"door"}});
  add_route({.name = "heat", .alerts = {"OVERHEAT"}});
  raise("w1");
  raise("w2", PanelState::OVERHEAT);
  run(2min);
  fleet->set_status("hq", false);
  run(5min);
  fleet->set_broker_fault("connection refused");
  run(5min);
  EXPECT_THAT(told("elsewhere"), ElementsAre("The console has lost the broker"));
  EXPECT_THAT(told("door"), ElementsAre("Window 1 is unreachable at hq", "Site hq is offline",
                                        "The console has lost the broker"));
  EXPECT_THAT(told("heat"), ElementsAre("Window 2 is overheating at hq"));
}

TEST_F(NotifierTest, TheHeartbeatGoesEachMinuteWhileTheBrokerIsHeard) {
  options.heartbeat_url = "ping";
  kill_console();
  start_console();
  run(9min);
  EXPECT_EQ(attempts["ping"], 10);
  fleet->set_broker_fault("connection refused");
  run(10min);
  EXPECT_EQ(attempts["ping"], 10);
}

}  // namespace
}  // namespace panelfleet::notify
