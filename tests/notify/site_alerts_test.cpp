// The alerts about agents and the broker, which are the console's own.

#include "client/health_faults.hpp"
#include "core/alert_guide.hpp"
#include "notifier_fixture.hpp"

namespace panelfleet::notify {
namespace {

TEST_F(NotifierTest, ADeadAgentIsOneAlertAndItsPanelsRaiseAndClearNothing) {
  raise("w1");
  run(2min);
  told();
  agent_runs = false;
  fleet->set_status("hq", false);
  run(119s);
  EXPECT_THAT(notifier->overview().alerts(), IsEmpty());
  run(1h);
  ASSERT_EQ(notifier->overview().alerts_size(), 1);
  EXPECT_THAT(notifier->overview().alerts(0).detail(), ::testing::EndsWith("Window 8, Window 9"));
  EXPECT_THAT(told(), ElementsAre("Site hq is offline"));

  agent_runs = true;
  publish_all();
  run(1h);
  EXPECT_THAT(told(), ElementsAre("Site hq is online again"));
}

TEST_F(NotifierTest, AnAgentsQuickRestartIsNotTold) {
  fleet->set_status("hq", false);
  run(90s);
  publish_all();
  run(1h);
  EXPECT_THAT(told(), IsEmpty());
}

TEST_F(NotifierTest, ABrokerThatComesBackEmptyClearsNothing) {
  raise("w1");
  health.set_storage_fault("the disk is full");
  fleet->put(health);
  run(2min);
  EXPECT_THAT(told(),
              ElementsAre("Site hq is not recording history; Window 1 is unreachable at hq"));

  fleet->set_broker_fault("connection refused");
  raise("w2");
  run(1min);
  clear("w2");
  run(1h);
  EXPECT_THAT(told(), ElementsAre("The console has lost the broker"));

  lose_retained_topics();
  fleet->set_broker_fault("");
  run(20s);
  // The status overtakes the panels, which the console has yet to subscribe to.
  fleet->put(health);
  fleet->set_status("hq", true);
  run(5s);
  publish_all();
  run(1h);
  EXPECT_THAT(told(), ElementsAre("Window 2 was unreachable for a while at hq; "
                                  "The console has the broker back"));
}

TEST_F(NotifierTest, AnOfflineSiteStaysListedUntilItIsRemoved) {
  EXPECT_EQ(notifier->remove_site("hq").error(),
            "site hq is online; stop its agent before you remove it");
  agent_runs = false;
  kill_console();
  start_console();
  run(5min);
  kill_console();
  start_console();
  ASSERT_EQ(notifier->overview().alerts_size(), 1);
  EXPECT_NE(fleet->find("hq"), nullptr);
  run(5min);
  EXPECT_THAT(told(), ElementsAre("Site hq is offline"));

  ASSERT_TRUE(notifier->remove_site("hq"));
  kill_console();
  start_console();
  run(1h);
  EXPECT_THAT(told(), ElementsAre("Site hq was removed"));
  EXPECT_THAT(notifier->overview().alerts(), IsEmpty());
  EXPECT_EQ(fleet->find("hq"), nullptr);

  publish_all();
  run(1s);
  fleet->set_status("hq", false);
  run(5min);
  EXPECT_THAT(told(), ElementsAre("Site hq is offline"));
}

TEST_F(NotifierTest, WaitingForTheClockIsToldOnlyIfItLasts) {
  health.set_waiting_for_clock(true);
  *health.mutable_started_at() = *health.mutable_published_at() = to_timestamp(clock.wall());
  fleet->put(health);
  run(1min);
  EXPECT_THAT(notifier->overview().alerts(), IsEmpty());
  *health.mutable_published_at() = to_timestamp(clock.wall());
  fleet->put(health);
  run(2min);
  EXPECT_THAT(told(), ElementsAre("Site hq is waiting for the right time"));
}

TEST(AlertGuides, EveryAlertHasOne) {
  for (int kind = 1; kind <= PanelState::Alert_MAX; ++kind) {
    EXPECT_NE(find_alert_guide(PanelState::Alert_Name(kind)), nullptr) << kind;
  }
  for (const client::FaultKind& kind : client::fault_kinds) {
    EXPECT_NE(find_alert_guide(kind.alert), nullptr) << kind.alert;
  }
  for (const AlertGuide& guide : alert_guides()) {
    EXPECT_THAT(std::string(guide.raised), ::testing::ContainsRegex("^(is|has) "));
    EXPECT_THAT(std::string(guide.cleared), ::testing::ContainsRegex("^(is|has) "));
  }
}

}  // namespace
}  // namespace panelfleet::notify
