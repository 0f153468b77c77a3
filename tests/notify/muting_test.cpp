// Maintenance and silence.

#include "notifier_fixture.hpp"

namespace panelfleet::notify {
namespace {

TEST_F(NotifierTest, NobodyIsToldOfAPanelInMaintenanceUntilItIsOver) {
  raise("w1");
  run(2min);
  told();
  for (const char* id : {"w1", "w2", "w3"}) command(id, "maintenance");
  raise("w2");
  raise("w3");
  run(10min);
  clear("w1");
  clear("w3");
  run(2h);
  EXPECT_THAT(told(), IsEmpty());
  EXPECT_TRUE(notifier->overview().alerts(0).muted());

  for (const char* id : {"w1", "w2", "w3"}) command(id, "release");
  run(2min);
  EXPECT_THAT(told(),
              ElementsAre("Window 2 is unreachable at hq; Window 1 is reachable again at hq"));
}

TEST_F(NotifierTest, ASilenceCoversItsAlertsAndWhatWasStillBeingGathered) {
  raise("w1", PanelState::NO_SIGNAL);
  raise("w1", PanelState::OVERHEAT);
  run(30s);
  command("w1", "silence", R"({"alerts":["NO_SIGNAL"]})");
  run(1h);
  EXPECT_THAT(told(), ElementsAre("Window 1 is overheating at hq"));
}

TEST_F(NotifierTest, MaintenanceThatTheConsoleNeverSawStillCounts) {
  kill_console();
  command("w1", "maintenance");
  command("w2", "maintenance", R"({"until":"2027-01-04T00:05:00Z"})");
  raise("w1");
  run(10min);
  states["w2"].clear_maintenance();
  raise("w2");
  clear("w1");
  clear("w2");
  command("w1", "release");
  start_console();
  run(1h);
  EXPECT_THAT(told(), ElementsAre("Window 2 was unreachable for a while at hq"));
}

}  // namespace
}  // namespace panelfleet::notify
