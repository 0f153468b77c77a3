// A session on a fake clock.
#include "bus/session.hpp"

#include <gmock/gmock.h>

#include "fake_mqtt_client.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::bus {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class SessionTest : public ::testing::Test {
 protected:
  void start(bool id_is_fixed = false) {
    session.start({.client_id = "agent-0123abcd", .id_is_fixed = id_is_fixed});
    clock.advance(broker.round_trip);
  }

  void offer(size_t count, size_t bytes = 1) {
    for (size_t i = 0; i < count; ++i) {
      waiting.push_back(
          {.message = {.topic = "t", .payload = std::string(bytes, 'x')},
           .sent = [this](const Delivery& delivery) { outcomes.push_back(delivery.outcome); }});
    }
    session.wake();
  }

  std::optional<Outgoing> next() {
    if (waiting.empty()) return std::nullopt;
    Outgoing front = std::move(waiting.front());
    waiting.pop_front();
    return front;
  }

  void await_connection() {
    for (int step = 0; step < 1000 && !session.connected(); ++step) clock.advance(10ms);
    ASSERT_TRUE(session.connected());
  }

  testing::FakeClock clock;
  std::unique_ptr<testing::FakeMqttClient> owned = std::make_unique<testing::FakeMqttClient>(clock);
  testing::FakeMqttClient& broker = *owned;
  std::deque<Outgoing> waiting;
  std::vector<Delivery::Outcome> outcomes;
  std::vector<std::string> downs;
  std::vector<std::string> faults;
  Session session{clock,
                  std::move(owned),
                  {"mqtt://first", "mqtt://second"},
                  {.connected = [] {},
                   .down = [this](const std::string& cause) { downs.push_back(cause); },
                   .message = [](const Message&) {},
                   .next = [this] { return next(); },
                   .faults = [this](const auto& lines) { faults = lines; }}};
};

TEST_F(SessionTest, TheWindowIsTheBrokersReceiveMaximum) {
  broker.connack.limits.receive_maximum = 20;
  start();
  offer(200);
  clock.advance(10 * broker.round_trip);
  EXPECT_EQ(broker.most_in_flight, 20);
  EXPECT_EQ(outcomes.size(), 200);
}

TEST_F(SessionTest, TheWindowIsBoundedInMessagesAndInBytes) {
  start();
  offer(100, 100'000);
  clock.advance(5s);
  EXPECT_EQ(broker.most_in_flight, 3);
  offer(2000);
  clock.advance(1s);
  EXPECT_EQ(broker.most_in_flight, 512);
  EXPECT_EQ(outcomes.size(), 2100);
}

TEST_F(SessionTest, TheWindowIsNoWiderThanTheRoundTripNeeds) {
  const auto window_at = [&](Duration round_trip) {
    broker.round_trip = round_trip;
    offer(1);
    clock.advance(1s);
    broker.most_in_flight = 0;
    offer(2000);
    clock.advance(1s);
    return broker.most_in_flight;
  };
  start();
  EXPECT_EQ(window_at(10ms), 200);
  EXPECT_EQ(window_at(1ms), 64);
  broker.end_connection();
  await_connection();
  EXPECT_EQ(window_at(50ms), 512);
}

TEST_F(SessionTest, ABrokerThatStatesNoWindowGetsAModestOne) {
  broker.connack = {.mqtt5 = false};
  start();
  offer(2000);
  clock.advance(1s);
  EXPECT_EQ(broker.most_in_flight, 100);
}

TEST_F(SessionTest, APacketAtTheLimitGoesAndOneByteMoreIsNamed) {
  broker.connack.limits.max_packet_size = 4096;
  start();
  // 3 bytes of header, 3 of topic, 2 of id and 1 of properties.
  offer(1, 4088);
  offer(1, 4087);
  clock.advance(3s);
  EXPECT_THAT(outcomes, ElementsAre(Delivery::Outcome::too_large, Delivery::Outcome::accepted));
  EXPECT_EQ(broker.offered.size(), 1);
  EXPECT_THAT(faults, ElementsAre(HasSubstr("for t is over the broker's limit of 4096 bytes")));
  clock.advance(16min);
  EXPECT_THAT(faults, IsEmpty());
}

TEST_F(SessionTest, ItFailsOverAndStartsFromTheFirstAfterALoss) {
  broker.is_down = [](const std::string& url) { return url.contains("first"); };
  start();
  await_connection();
  broker.is_down = [](const std::string&) { return false; };
  broker.end_connection("it ended the connection (server shutting down)");
  EXPECT_THAT(downs, ElementsAre(HasSubstr("second:1883: it ended the connection (server shut")));
  await_connection();
  EXPECT_THAT(broker.urls_tried,
              ElementsAre("mqtt://first:1883", "mqtt://second:1883", "mqtt://first:1883"));
}

TEST_F(SessionTest, AnOutageOfAnHourIsTriedEveryFewSeconds) {
  broker.is_down = [](const std::string&) { return true; };
  start();
  clock.advance(1h);
  EXPECT_THAT(downs.size(), ::testing::AllOf(::testing::Gt(700), ::testing::Lt(1000)));
}

TEST_F(SessionTest, ABrokerThatAcknowledgesNothingIsLeft) {
  start();
  broker.silent = true;
  offer(2);
  clock.advance(19s);
  EXPECT_THAT(downs, IsEmpty());
  clock.advance(4s);
  EXPECT_THAT(downs, ElementsAre(HasSubstr("it acknowledges nothing")));
  EXPECT_THAT(outcomes, ElementsAre(Delivery::Outcome::lost, Delivery::Outcome::lost));
}

TEST_F(SessionTest, ASlowBrokerThatIsNeverIdleIsKept) {
  broker.connack.limits.receive_maximum = 2;
  broker.round_trip = 3s;
  start();
  offer(100);
  clock.advance(3min);
  EXPECT_THAT(downs, IsEmpty());
  EXPECT_EQ(outcomes.size(), 100);
}

TEST_F(SessionTest, AnIdIsKeptThroughOrdinaryLossesAndGivenUpToALiveClient) {
  start();
  for (int loss = 0; loss < 3; ++loss) {
    clock.advance(1min);
    broker.end_connection();
    await_connection();
  }
  EXPECT_THAT(broker.client_ids, Each("agent-0123abcd"));
  for (int loss = 0; loss < 2; ++loss) {
    broker.end_connection();
    await_connection();
  }
  EXPECT_NE(broker.client_ids.back(), "agent-0123abcd");
  EXPECT_THAT(broker.client_ids.back(), ::testing::MatchesRegex("agent-[0-9a-f]{8}"));
}

TEST_F(SessionTest, AnIdIsGivenUpOnTheSecondBrokerToo) {
  broker.is_down = [](const std::string& url) { return url.contains("first"); };
  start();
  await_connection();
  for (int loss = 0; loss < 2; ++loss) {
    broker.end_connection();
    await_connection();
  }
  EXPECT_NE(broker.client_ids.back(), "agent-0123abcd");
}

TEST_F(SessionTest, AnIdIsKeptWhileTheBrokersKeepFailing) {
  start();
  for (int crash = 0; crash < 4; ++crash) {
    broker.is_down = [](const std::string&) { return true; };
    broker.end_connection();
    clock.advance(6s);
    broker.is_down = [](const std::string&) { return false; };
    await_connection();
  }
  EXPECT_THAT(broker.client_ids, Each("agent-0123abcd"));
}

TEST_F(SessionTest, AFixedIdIsNeverChanged) {
  start(true);
  for (int loss = 0; loss < 6; ++loss) {
    broker.end_connection();
    await_connection();
  }
  EXPECT_THAT(broker.client_ids, Each("agent-0123abcd"));
}

TEST_F(SessionTest, ARefusedSubscriptionIsNamedAndTriedAgain) {
  broker.refuses = [](const std::string&) { return true; };
  start();
  session.subscribe({.filter = "a/command"});
  clock.advance(10min);
  EXPECT_THAT(faults, ElementsAre(HasSubstr("refused to subscribe to a/command (not authorized)")));
  EXPECT_LT(broker.filters.size(), 35);
  broker.refuses = [](const std::string&) { return false; };
  clock.advance(35s);
  EXPECT_THAT(faults, IsEmpty());
}

TEST_F(SessionTest, CatchingUpOutlastsDroppedAcknowledgements) {
  start();
  broker.silent = true;
  bool caught_up = false;
  session.subscribe({.filter = "a/#"});
  session.catch_up([&] { caught_up = true; });
  broker.silent = false;
  clock.advance(900ms);
  EXPECT_FALSE(caught_up);
  clock.advance(200ms);
  EXPECT_TRUE(caught_up);
}

TEST_F(SessionTest, CatchingUpWaitsForASubscriptionThatItOvertook) {
  start();
  broker.silent = true;
  bool caught_up = false;
  session.subscribe({.filter = "a/#"});
  broker.silent = false;
  session.catch_up([&] { caught_up = true; });
  clock.advance(900ms);
  EXPECT_FALSE(caught_up);
  clock.advance(200ms);
  EXPECT_TRUE(caught_up);
}

TEST_F(SessionTest, StoppingSendsWhatWaitsFirst) {
  start();
  offer(3);
  bool stopped = false;
  session.stop([&] { stopped = true; });
  clock.advance(60ms);
  EXPECT_EQ(outcomes.size(), 3);
  clock.advance(60ms);
  EXPECT_TRUE(stopped);
}

}  // namespace
}  // namespace panelfleet::bus
