// What a console tells of the time before it started.

#include "notifier_fixture.hpp"

namespace panelfleet::notify {
namespace {

TEST_F(NotifierTest, ARestartRepeatsNothingAndTellsWhatWasMissed) {
  raise("w1");
  raise("w2");
  run(2min);
  told();
  kill_console();
  clear("w2");
  raise("w3", PanelState::OVERHEAT);
  raise("w4", PanelState::NO_SIGNAL);
  run(10min);
  clear("w4", PanelState::NO_SIGNAL);
  run(10min);
  start_console();
  run(2min);

  ASSERT_EQ(inbox["ops"].size(), 1);
  std::vector<std::string> items;
  const auto list = [&](const char* what, const auto& from) {
    for (const auto& item : from) {
      const auto minute = (to_wall_time(item.at()) - testing::FakeClock::monday) / 1min;
      items.push_back(fmt::format("{} {} at {}", what, item.panel(), minute));
    }
  };
  list("raised", inbox["ops"][0].raised());
  list("cleared", inbox["ops"][0].cleared());
  EXPECT_THAT(items, ElementsAre("raised w3 at 2", "raised w4 at 2", "cleared w4 at 12",
                                 "cleared w2 at 2"));
  told();
  kill_console();
  start_console();
  run(1h);
  EXPECT_THAT(told(), IsEmpty());
}

TEST_F(NotifierTest, AnAlertWhoseEventsWereLostDoesNotHideTheNext) {
  states["w1"].add_alerts(unreachable);
  fleet->put(states["w1"]);
  run(2min);
  states["w1"].clear_alerts();
  fleet->put(states["w1"]);
  run(2min);
  ASSERT_EQ(told().size(), 2);

  kill_console();
  raise("w1");
  run(1min);
  clear("w1");
  start_console();
  run(1h);
  EXPECT_THAT(told(),
              ElementsAre("Window 1 is unreachable at hq", "Window 1 is reachable again at hq"));
}

TEST_F(NotifierTest, EventsThatAreOvertakenAreReadFromTheHistory) {
  record("w1", v1::Event::ALERT_RAISED, "UNREACHABLE");
  record("w1", v1::Event::ALERT_CLEARED, "UNREACHABLE");
  raise("w2");
  run(1h);
  ASSERT_EQ(inbox["ops"].size(), 1);
  const v1::Notification& got = inbox["ops"].front();
  EXPECT_EQ(got.raised_size(), 2);
  ASSERT_EQ(got.cleared_size(), 1);
  EXPECT_EQ(got.cleared(0).panel(), "w1");
}

TEST_F(NotifierTest, ARestartWhileGatheringLosesNothing) {
  raise("w1");
  run(5s);
  clear("w1");
  run(5s);
  kill_console();
  start_console();
  run(5min);
  EXPECT_THAT(told(), ElementsAre("Window 1 was unreachable for a while at hq"));
}

TEST_F(NotifierTest, AFirstStartTellsWhatStandsWithItsDateAndNothingThatIsOver) {
  kill_console();
  stored.Clear();
  raise("w1");
  raise("w2");
  clear("w2");
  run(3h);
  start_console();
  run(2min);
  EXPECT_THAT(told(), ElementsAre("Window 1 is unreachable at hq"));
  EXPECT_EQ(to_wall_time(notifier->overview().alerts(0).raised_at()),
            testing::FakeClock::monday + 1s);
}

TEST_F(NotifierTest, ANewDatabaseOrABrokenOneLeavesTheStatesToGoBy) {
  raise("w1");
  run(2min);
  told();
  kill_console();
  epoch = "second";
  history.clear();
  raise("w2");
  start_console();
  run(2min);
  EXPECT_THAT(told(), ElementsAre("Window 2 is unreachable at hq"));

  kill_console();
  history_works = false;
  clear("w1");
  start_console();
  run(2min);
  EXPECT_THAT(told(), ElementsAre("Window 1 is reachable again at hq"));
}

TEST_F(NotifierTest, AnAgentThatWasDownWhileTheConsoleWasIsTold) {
  kill_console();
  v1::Period& gap = gaps.emplace_back();
  *gap.mutable_from() = to_timestamp(clock.wall());
  run(1h);
  *gap.mutable_to() = *health.mutable_started_at() = to_timestamp(clock.wall());
  start_console();
  run(2min);
  EXPECT_THAT(told(), ElementsAre("Site hq was offline for a while"));
}

}  // namespace
}  // namespace panelfleet::notify
