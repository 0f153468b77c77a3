// An agent's bus on a fake clock: the order of its messages, and what it does with refusals.
#include "bus/site_bus.hpp"

#include <gmock/gmock.h>

#include <set>

#include "fake_mqtt_client.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::bus {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::SizeIs;

class SiteBusTest : public ::testing::Test {
 protected:
  void start(int panels = 0) {
    for (int i = 0; i < panels; ++i) add_panel(fmt::format("p{}", i));
    bus.start("0123456789abcdef");
    clock.advance(1s);
  }

  void add_panel(const std::string& id) {
    v1::Panel panel;
    panel.set_id(id);
    bus.retain(panel);
    change_state(id);
  }

  void change_state(const std::string& id) {
    bus.retain_state(id, [this] {
      v1::PanelState state;
      state.set_model(model);
      return state;
    });
  }

  void publish_events(uint64_t first, uint64_t last) {
    for (uint64_t seq = first; seq <= last; ++seq) {
      v1::Event event;
      event.set_seq(seq);
      bus.publish(event, [this, seq] { delivered.push_back(seq); });
    }
  }

  void refuse(const std::string& part) {
    broker.refuses = [part](const std::string& topic) { return topic.contains(part); };
  }

  std::vector<std::string> accepted_on(const std::string& topic) const {
    std::vector<std::string> payloads;
    for (const Message& message : broker.accepted) {
      if (message.topic == topic) payloads.push_back(message.payload);
    }
    return payloads;
  }

  std::vector<std::string> accepted_topics() const {
    std::vector<std::string> topics;
    topics.reserve(broker.accepted.size());
    for (const Message& message : broker.accepted) topics.push_back(message.topic);
    return topics;
  }

  testing::FakeClock clock;
  std::unique_ptr<testing::FakeMqttClient> owned = std::make_unique<testing::FakeMqttClient>(clock);
  testing::FakeMqttClient& broker = *owned;
  std::string model = "old";
  std::vector<uint64_t> delivered;
  std::vector<std::string> faults;
  SiteBus bus{clock,
              std::move(owned),
              {.base_topic = "pf"},
              "hq",
              {.broker_faults = [this](const auto& lines) { faults = lines; }}};
};

TEST_F(SiteBusTest, ResultsGoFirstThenStatesThenTheRest) {
  start(1);
  broker.accepted.clear();
  bus.publish_text("other", "text", false);
  publish_events(1, 1);
  add_panel("new");
  change_state("p0");
  bus.publish(v1::Result());
  clock.advance(1s);
  EXPECT_THAT(
      accepted_topics(),
      ElementsAre("pf/hq/result", "pf-pb/hq/result", "pf/hq/panel/p0/state",
                  "pf-pb/hq/panel/p0/state", "pf/hq/panel/new/info", "pf-pb/hq/panel/new/info",
                  "pf/hq/panel/new/state", "pf-pb/hq/panel/new/state",
                  "pf/hq/panel/new/availability", "pf/hq/event", "pf-pb/hq/event", "other"));
}

TEST_F(SiteBusTest, OnlineComesLastThoughAStateNeverRests) {
  broker.connack.limits.receive_maximum = 1;
  start(10);
  for (int step = 0; step < 200 && accepted_on("pf/hq/status").empty(); ++step) {
    change_state("p0");
    clock.advance(50ms);
  }
  EXPECT_EQ(broker.accepted.back().topic, "pf/hq/status");
  EXPECT_THAT(accepted_topics(), Contains("pf/hq/panel/p9/availability"));
}

TEST_F(SiteBusTest, TheClientIdIsTheSameInEachRun) {
  start();
  EXPECT_THAT(broker.client_ids, ElementsAre("panelfleet-hq-01234567"));
}

TEST_F(SiteBusTest, HealthFollowsTheNumberOfSchedules) {
  bus.retain(v1::Health());
  start();
  v1::Schedule schedule;
  schedule.set_name("hours");
  bus.retain(schedule);
  clock.advance(1s);
  EXPECT_THAT(accepted_on("pf/hq/health").back(), HasSubstr(R"("schedules":1)"));
  bus.clear(Topic::Kind::schedule, "hours");
  clock.advance(1s);
  EXPECT_THAT(accepted_on("pf/hq/health").back(), HasSubstr(R"("schedules":0)"));
}

TEST_F(SiteBusTest, EventsInFlightAtALossAreSentAgainInOrder) {
  start();
  publish_events(1, 3);
  clock.advance(10ms);
  broker.end_connection();
  publish_events(4, 4);
  clock.advance(2s);
  EXPECT_THAT(delivered, ElementsAre(1, 2, 3, 4));
}

TEST_F(SiteBusTest, RefusedEventsWaitQuietlyAndThenGoInOrder) {
  start(1);
  refuse("/event");
  publish_events(1, 3);
  clock.advance(1s);
  broker.offered.clear();
  publish_events(4, 4);
  bus.publish(v1::Result());
  clock.advance(10min);
  EXPECT_THAT(delivered, IsEmpty());
  EXPECT_THAT(accepted_on("pf/hq/result"), SizeIs(1));
  EXPECT_LT(broker.offered.size(), 70);
  EXPECT_THAT(faults, Contains("the broker refused to publish to pf/hq/event (not authorized); "
                               "check this user's rights in its ACL"));

  refuse("nothing");
  clock.advance(35s);
  EXPECT_THAT(delivered, ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(accepted_on("pf/hq/event"), ElementsAre(HasSubstr(R"("1")"), HasSubstr(R"("2")"),
                                                      HasSubstr(R"("3")"), HasSubstr(R"("4")")));
  EXPECT_THAT(accepted_on("pf-pb/hq/event"), SizeIs(4));
  EXPECT_THAT(faults, IsEmpty());
}

TEST_F(SiteBusTest, OneRefusedEncodingDoesNotHoldUpTheOtherAndCatchesUp) {
  start();
  for (const char* refused : {"pf/hq/event", "pf-pb/hq/event"}) {
    delivered.clear();
    broker.accepted.clear();
    refuse(refused);
    publish_events(1, 2);
    clock.advance(100ms);
    publish_events(3, 3);
    clock.advance(100ms);
    EXPECT_THAT(delivered, ElementsAre(1, 2, 3)) << refused;
    refuse("nothing");
    clock.advance(35s);
    EXPECT_THAT(accepted_on(refused), SizeIs(3)) << refused;
    EXPECT_THAT(broker.accepted, SizeIs(6)) << refused;
  }
}

TEST_F(SiteBusTest, RefusedRetainedTopicsAreRetriedSparinglyAndAsTheyAreNow) {
  refuse("/state");
  start(500);
  EXPECT_THAT(accepted_on("pf/hq/status"), ElementsAre("online"));
  model = "new";
  clock.advance(5min);
  broker.offered.clear();
  clock.advance(1min);
  EXPECT_LE(broker.offered.size(), 96);
  EXPECT_THAT(faults, Contains(HasSubstr("pf/hq/panel/p0/state and 499 more topics")));

  refuse("nothing");
  broker.accepted.clear();
  clock.advance(35s);
  std::set<std::string> topics;
  for (const Message& message : broker.accepted) topics.insert(message.topic);
  EXPECT_THAT(topics, SizeIs(1000));
  EXPECT_THAT(accepted_on("pf/hq/panel/p499/state"), ElementsAre(HasSubstr("new")));
  EXPECT_EQ(broker.client_ids.size(), 1);
}

TEST_F(SiteBusTest, ARefusedStatusAndARefusedTextAreRetried) {
  refuse("status");
  start();
  bool moved_on = false;
  bus.publish_text("other/status", "old", true, [&] { moved_on = true; });
  clock.advance(1min);
  EXPECT_TRUE(moved_on);
  bus.publish_text("other/status", "new", true);
  clock.advance(1min);
  refuse("nothing");
  clock.advance(35s);
  EXPECT_THAT(accepted_on("pf/hq/status"), ElementsAre("online"));
  EXPECT_THAT(accepted_on("other/status"), ElementsAre("new"));
  EXPECT_THAT(faults, IsEmpty());
}

TEST_F(SiteBusTest, AStateThatOutgrowsTheLimitIsClearedAndNamedUntilItFits) {
  broker.connack.limits.max_packet_size = 1000;
  start(1);
  model = std::string(1000, 'x');
  change_state("p0");
  clock.advance(1h);
  EXPECT_THAT(accepted_on("pf/hq/panel/p0/state"), ElementsAre(HasSubstr("old"), ""));
  EXPECT_THAT(faults,
              Contains(HasSubstr("pf/hq/panel/p0/state is over the broker's limit of 1000")));
  model = "short";
  change_state("p0");
  clock.advance(3s);
  EXPECT_THAT(faults, IsEmpty());
}

TEST_F(SiteBusTest, WhatIsTooLargeGoesInAShortFormThatSaysSo) {
  broker.connack.limits.max_packet_size = 1000;
  start();
  const std::string bulk(1000, 'x');
  v1::Event event;
  event.set_seq(1);
  event.add_changes(bulk);
  bus.publish(event, [this] { delivered.push_back(1); });
  v1::Result result;
  result.set_outcome(v1::Result::OK);
  result.add_found()->set_model(bulk);
  bus.publish(result);
  v1::Answer answer;
  answer.set_id("q");
  answer.add_samples()->set_panel(bulk);
  EXPECT_FALSE(bus.fits(answer));
  bus.publish(answer);
  v1::Health health;
  health.add_inventory_warnings(bulk);
  bus.retain(health);
  clock.advance(1s);

  const auto says = [](const char* text) {
    return ElementsAre(::testing::AllOf(HasSubstr(text), HasSubstr("limit of 1000 bytes")));
  };
  EXPECT_THAT(delivered, ElementsAre(1));
  for (const std::string base : {"pf", "pf-pb"}) {
    EXPECT_THAT(accepted_on(base + "/hq/event"), says("the details are left out"));
    EXPECT_THAT(accepted_on(base + "/hq/result"), says("what was found cannot be sent"));
    EXPECT_THAT(accepted_on(base + "/hq/answer"), says("/hq/answer"));
    EXPECT_THAT(accepted_on(base + "/hq/health"), ElementsAre(HasSubstr("lacks its warnings")));
  }
}

}  // namespace
}  // namespace panelfleet::bus
