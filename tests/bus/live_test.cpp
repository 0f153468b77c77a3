// An agent's bus and a client, with a real Mosquitto between them.
#include <gmock/gmock.h>

#include <csignal>
#include <map>
#include <set>

#include "bus/fleet_client.hpp"
#include "bus/site_bus.hpp"
#include "mosquitto.hpp"

namespace panelfleet::bus {
namespace {

using ::testing::HasSubstr;

class Live : public ::testing::Test {
 protected:
  // Runs the loop until `condition` holds.
  [[nodiscard]] bool eventually(const std::function<bool()>& condition) {
    const Instant deadline = loop.now() + 90s;
    Timer tick(loop);
    while (!condition() && loop.now() < deadline) {
      tick.after(1ms, [this] { loop.stop(); });
      loop.run();
    }
    return condition();
  }

  void start_agent(uint32_t size, size_t padding = 0) {
    agent.reset();
    announced = false;
    agent.emplace(
        loop, options, "hq",
        SiteBus::Handlers{.command = [this](const v1::Command& command, bool) { obey(command); },
                          .query = [this](const v1::Query& query) { refuse(query); },
                          .rival = [](const std::string&) {}});
    v1::Health health;
    health.set_panels(size);
    agent->retain(health);
    for (uint32_t i = 0; i < size; ++i) {
      v1::Panel panel;
      panel.set_id(fmt::format("p{}", i));
      agent->retain(panel);
      agent->retain_state(panel.id(), [padding] {
        v1::PanelState state;
        state.set_link(v1::PanelState::ONLINE);
        state.set_model(std::string(padding, 'x'));
        return state;
      });
    }
    agent->on_connect([this] { announced = true; });
    agent->start();
  }

  void start_client() {
    client.reset();
    heard = {};
    client.emplace(
        loop, options,
        FleetClient::Handlers{
            .connection = [this](const Expected<>& link) { heard.link = link; },
            .synced = [this] { ++heard.syncs; },
            .status = [this](const std::string&, bool online) { heard.online = online; },
            .panel = [this](const v1::Panel& panel) { heard.panels.insert(panel.id()); },
            .state = [this](const v1::PanelState& state) { heard.states.insert(state.panel()); },
            .removed = [this](const Topic& topic) { forget(topic); },
            .event = [this](const v1::Event& event) { heard.events.push_back(event.seq()); },
            .result = [this](const v1::Result&) { ++heard.results; }});
  }

  [[nodiscard]] bool start_both(uint32_t size, size_t padding = 0) {
    start_agent(size, padding);
    if (!eventually([&] { return announced; })) return false;
    start_client();
    return eventually([&] { return heard.syncs == 1; });
  }

  void obey(const v1::Command& command) {
    commands.push_back(command.id());
    agent->publish(v1::Result());
  }

  void refuse(const v1::Query& query) {
    v1::Answer answer;
    answer.set_id(query.id());
    answer.set_error("ask something else");
    agent->publish(answer);
  }

  void forget(const Topic& topic) {
    if (topic.kind == Topic::Kind::info) heard.panels.erase(topic.name);
    if (topic.kind == Topic::Kind::state) heard.states.erase(topic.name);
  }

  struct Heard {
    Expected<> link;
    int syncs = 0;
    bool online = false;
    std::set<std::string> panels;
    std::set<std::string> states;
    std::vector<uint64_t> events;
    int results = 0;
  };

  testing::Mosquitto broker;
  MqttOptions options{.urls = {broker.url()}};
  Loop loop;
  Heard heard;
  bool announced = false;
  std::vector<std::string> commands;
  std::optional<SiteBus> agent;
  std::optional<FleetClient> client;
};

TEST_F(Live, AClientFollowsASiteInWhicheverEncodingItHas) {
  broker.start();
  for (const bool json : {true, false}) {
    options.json = json;
    options.protobuf = !json;
    ASSERT_TRUE(start_both(3));
    ASSERT_TRUE(eventually([&] { return heard.states.size() == 3; }));
    v1::Command command;
    command.set_id("c");
    client->send("hq", command);
    EXPECT_TRUE(eventually([&] { return heard.results == 1; })) << json;
  }
}

TEST_F(Live, AnAnswersErrorIsTheError) {
  broker.start();
  ASSERT_TRUE(start_both(1));
  std::string error;
  client->ask("hq", {}, [&](const Expected<v1::Answer>& answer) { error = answer.error(); });
  ASSERT_TRUE(eventually([&] { return !error.empty(); }));
  EXPECT_EQ(error, "ask something else");
}

TEST_F(Live, FiveThousandPanelsSyncAndAreClearedOnADefaultBroker) {
  broker.start();
  ASSERT_TRUE(start_both(5000, 500));
  EXPECT_EQ(heard.panels.size(), 5000);
  EXPECT_EQ(heard.states.size(), 5000);

  start_agent(2);
  ASSERT_TRUE(eventually([&] { return heard.panels.size() == 2 && heard.states.size() == 2; }))
      << heard.panels.size() << " " << heard.states.size();
}

TEST_F(Live, WhatABrokerDropsFromABurstIsFetchedAgain) {
  broker.start();
  ASSERT_TRUE(start_both(2500, 8000));
  EXPECT_EQ(heard.states.size(), 2500);
}

TEST_F(Live, UnacknowledgedEventsAreSentAgainInOrder) {
  options.protobuf = false;
  broker.start();
  ASSERT_TRUE(start_both(1));
  broker.signal(SIGSTOP);
  std::vector<uint64_t> delivered;
  std::vector<uint64_t> expected;
  for (uint64_t seq = 1; seq <= 100; ++seq) {
    v1::Event event;
    event.set_seq(seq);
    agent->publish(event, [&, seq] { delivered.push_back(seq); });
    expected.push_back(seq);
  }
  const Instant written = loop.now() + 200ms;
  ASSERT_TRUE(eventually([&] { return loop.now() > written; }));
  EXPECT_TRUE(delivered.empty());

  broker.kill();
  broker.start();
  ASSERT_TRUE(eventually([&] { return delivered.size() >= 100; }));
  EXPECT_EQ(delivered, expected);
}

TEST_F(Live, ACommandIsNeverHeldForALaterConnection) {
  start_client();
  ASSERT_TRUE(eventually([&] { return !heard.link; }));
  EXPECT_THAT(heard.link.error(), HasSubstr("connection refused"));
  Expected<> sent;
  client->send("hq", {}, [&](const Expected<>& outcome) { sent = outcome; });
  ASSERT_TRUE(eventually([&] { return !sent; }));
  EXPECT_THAT(sent.error(), HasSubstr("no connection to the broker"));

  broker.start();
  start_agent(1);
  ASSERT_TRUE(eventually([&] { return heard.online && !heard.states.empty(); }));
  v1::Command command;
  command.set_id("fresh");
  client->send("hq", command);
  ASSERT_TRUE(eventually([&] { return heard.results > 0; }));
  EXPECT_THAT(commands, ::testing::ElementsAre("fresh"));
}

TEST_F(Live, WhatWentWhileAClientWasAwayIsReportedRemoved) {
  broker.start();
  ASSERT_TRUE(start_both(3));
  broker.kill();
  agent.reset();
  broker.start();
  ASSERT_TRUE(eventually([&] { return heard.syncs == 2; }));
  EXPECT_TRUE(heard.panels.empty());
}

TEST_F(Live, StoppingSendsWhatWaitsAndThenOffline) {
  broker.start();
  ASSERT_TRUE(start_both(1));
  for (int i = 0; i < 50; ++i) agent->publish(v1::Result());
  bool stopped = false;
  agent->stop([&] { stopped = true; });
  ASSERT_TRUE(eventually([&] { return stopped && !heard.online; }));
  EXPECT_EQ(heard.results, 50);
}

TEST_F(Live, OtherTopicsCanBePublishedAndFollowed) {
  broker.start();
  start_agent(0);
  bool delivered = false;
  agent->publish_text("other/a", "stored", true, [&] { delivered = true; });
  ASSERT_TRUE(eventually([&] { return delivered; }));

  std::vector<std::string> log;
  agent->subscribe(
      "other/+",
      [&](const std::string& topic, const std::string& payload, bool retained) {
        log.push_back(fmt::format("{} {} {}", topic, payload, retained));
      },
      [&] {
        log.emplace_back("caught up");
        agent->publish_text("other/b", "live", true);
      });
  ASSERT_TRUE(eventually([&] { return log.size() == 3; }));
  EXPECT_THAT(log,
              ::testing::ElementsAre("other/a stored true", "caught up", "other/b live false"));
}

}  // namespace
}  // namespace panelfleet::bus
