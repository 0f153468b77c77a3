// What shares a message, and what is not told twice.

#include "notifier_fixture.hpp"

namespace panelfleet::notify {
namespace {

TEST_F(NotifierTest, AShopThatLosesPowerIsOneMessageAndItsReturnOneMore) {
  for (const auto& [id, state] : states) {
    raise(id);
    run(3s);
  }
  run(10min);
  ASSERT_EQ(inbox["ops"].size(), 1);
  EXPECT_EQ(inbox["ops"][0].raised_size(), 9);
  EXPECT_EQ(to_json(inbox["ops"][0].raised(1)),
            R"({"site":"hq","panel":"w2","name":"Window 2","alert":"UNREACHABLE",)"
            R"("at":"2027-01-04T00:00:04Z","detail":"no reply"})");
  EXPECT_THAT(told(), ElementsAre("9 screens are unreachable at hq"));

  for (const auto& [id, state] : states) {
    clear(id);
    run(5s);
  }
  run(2h);
  EXPECT_THAT(told(), ElementsAre("9 screens are reachable again at hq"));
  EXPECT_THAT(stored.alerts(), IsEmpty());
}

TEST_F(NotifierTest, AnEventAheadOfItsStateIsTheSameAlert) {
  event_first = true;
  raise("w1");
  run(2min);
  clear("w1");
  run(2min);
  EXPECT_THAT(told(),
              ElementsAre("Window 1 is unreachable at hq", "Window 1 is reachable again at hq"));
}

TEST_F(NotifierTest, EventsThatComeLateAreNotToldAgain) {
  states["w1"].add_alerts(unreachable);
  fleet->put(states["w1"]);
  run(2min);
  states["w1"].clear_alerts();
  fleet->put(states["w1"]);
  run(2min);
  notifier->on_event(record("w1", v1::Event::ALERT_RAISED, "UNREACHABLE"));
  notifier->on_event(record("w1", v1::Event::ALERT_CLEARED, "UNREACHABLE"));
  run(1h);
  EXPECT_EQ(told().size(), 2);
}

TEST_F(NotifierTest, AFlappingPanelIsAFewMessagesADay) {
  for (const auto& [half_period, messages] : {std::pair{20s, 2U}, {120s, 4U}, {600s, 6U}}) {
    for (Duration spent = 0s; spent < 12h; spent += 2 * half_period) {
      raise("w1");
      run(half_period);
      clear("w1");
      run(half_period);
    }
    run(1h);
    const auto texts = told();
    ASSERT_EQ(texts.size(), messages) << half_period.count();
    EXPECT_EQ(texts.back(), "Window 1 is reachable again at hq");
  }
}

TEST_F(NotifierTest, APanelThatLeavesTheInventoryIsSaidToHave) {
  raise("w9");
  run(2min);
  told();
  states.erase("w9");
  fleet->remove({.kind = bus::Topic::Kind::info, .site = "hq", .name = "w9"});
  publish_all();
  run(2min);
  EXPECT_THAT(told(), ElementsAre("Window 9 was removed at hq"));
}

}  // namespace
}  // namespace panelfleet::notify
