// When a client takes the retained messages to be all there, on a fake clock.
#include "bus/subscription_sync.hpp"

#include <gmock/gmock.h>

#include <list>

#include "fake_mqtt_client.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::bus {
namespace {

class SyncTest : public ::testing::Test {
 protected:
  SyncTest() {
    broker.on_subscribe = [this](const Subscription& subscription) {
      Duration delay = 0s;
      for (const std::string& topic : retained) {
        if (!matches(subscription.filter, topic)) continue;
        const auto send = [this, topic] {
          broker.deliver({.topic = topic, .payload = "x", .retained = true});
        };
        delay += lag;
        lag == 0s ? send() : sending.emplace_back(clock).after(delay, send);
      }
    };
  }

  void add_site(const std::string& site, int panels) {
    for (const char* rest : {"status", "health", "schedule/hours"}) {
      retained.push_back(fmt::format("pf/{}/{}", site, rest));
    }
    for (int i = 0; i < panels; ++i)
      retained.push_back(fmt::format("pf/{}/panel/p{}/info", site, i));
  }

  void receive(const Message& message) {
    const Topic topic = topics.parse(message.topic).value();
    if (!sync.accept(topic, message)) return;
    heard.insert(message.topic);
    if (topic.kind != Topic::Kind::health) return;
    v1::Health health;
    health.set_site(topic.site);
    health.set_panels(3);
    health.set_schedules(1);
    sync.expect(health);
  }

  void run() {
    session.start({.client_id = "client-0"});
    clock.advance(1min);
  }

  testing::FakeClock clock;
  std::unique_ptr<testing::FakeMqttClient> owned = std::make_unique<testing::FakeMqttClient>(clock);
  testing::FakeMqttClient& broker = *owned;
  std::vector<std::string> retained;
  // Before each retained message, which then comes after the acknowledgements.
  Duration lag = 0s;
  std::list<Timer> sending;
  std::set<std::string> heard;
  size_t heard_at_sync = 0;
  std::optional<Duration> synced_after;
  const Topics topics{"pf"};
  Session session{clock,
                  std::move(owned),
                  {"mqtt://broker"},
                  {.connected = [this] { sync.start(); },
                   .down = [](const std::string&) {},
                   .message = [this](const Message& message) { receive(message); },
                   .next = [] { return std::optional<Outgoing>(); }}};
  SubscriptionSync sync{
      clock, session, topics, "", {Topic::Kind::schedule, Topic::Kind::info}, {.synced = [this] {
        EXPECT_FALSE(synced_after);
        synced_after = clock.uptime();
        heard_at_sync = heard.size();
      }}};
};

TEST_F(SyncTest, ABrokerThatKeepsOrderCostsNoWait) {
  add_site("hq", 3);
  run();
  EXPECT_EQ(heard_at_sync, 6);
  EXPECT_EQ(synced_after, 3 * broker.round_trip);
}

TEST_F(SyncTest, WhatComesAfterTheAcknowledgementsIsAwaited) {
  add_site("hq", 3);
  add_site("depot", 3);
  lag = 400ms;
  run();
  EXPECT_EQ(heard_at_sync, 12);
}

TEST_F(SyncTest, WhatNeverComesIsNotAwaitedLong) {
  add_site("hq", 2);
  run();
  EXPECT_EQ(heard_at_sync, 5);
  EXPECT_LT(synced_after.value(), 1s);
}

TEST_F(SyncTest, AnEmptyBrokerTakesASecond) {
  run();
  EXPECT_EQ(synced_after, 1s + 3 * broker.round_trip);
}

TEST_F(SyncTest, ABrokerThatHasStalledIsNotTakenToHaveFinished) {
  add_site("hq", 2);
  Timer stall(clock);
  stall.after(200ms, [this] { broker.silent = true; });
  run();
  EXPECT_FALSE(synced_after);
}

}  // namespace
}  // namespace panelfleet::bus
