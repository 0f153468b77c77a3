// An agent's bus and a client, with a real Mosquitto between them.
#include <gmock/gmock.h>

#include "bus/site_bus.hpp"
#include "client/fleet_connection.hpp"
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
    agent->start("0123abcd");
  }

  void start_client() {
    client.reset();
    heard = {};
    const auto on_connection = [this](const Expected<>& link) {
      heard.link = link;
      heard.syncs += int{link.has_value()};
    };
    client.emplace(loop, options,
                   client::FleetConnection::Options{.topics = {.panels = true, .states = true},
                                                    .on_connection = on_connection});
  }

  const client::SiteMirror& hq() {
    static const client::SiteMirror none;
    const client::SiteMirror* site = client->fleet().find("hq");
    return site != nullptr ? *site : none;
  }

  void send(const std::string& id) {
    client->commands().run(
        {.id = id,
         .commands = {{"hq", {}}},
         .on_result = [this](const v1::Result&) { ++heard.results; },
         .on_given_up = [this](const v1::Result& result) { heard.given_up = result.detail(); },
         .on_waiting = [](auto...) {},
         .on_done = [] {}});
  }

  void publish_result(const std::string& id, const std::string& panel, uint32_t total) {
    v1::Result result;
    result.set_id(id);
    result.set_panel(panel);
    result.set_total(total);
    agent->publish(result);
  }

  [[nodiscard]] bool start_both(uint32_t size, size_t padding = 0) {
    start_agent(size, padding);
    if (!eventually([&] { return announced; })) return false;
    start_client();
    return eventually([&] { return heard.syncs == 1; });
  }

  void obey(const v1::Command& command) {
    commands.push_back(command.id());
    publish_result(command.id(), "p0", results_a_command);
  }

  void refuse(const v1::Query& query) {
    v1::Answer answer;
    answer.set_id(query.id());
    answer.set_error("ask something else");
    agent->publish(answer);
  }

  struct Heard {
    Expected<> link;
    int syncs = 0;
    std::string given_up;
    int results = 0;
  };

  testing::Mosquitto broker;
  MqttOptions options{.urls = {broker.url()}};
  Loop loop;
  Heard heard;
  bool announced = false;
  uint32_t results_a_command = 1;
  std::vector<std::string> commands;
  std::optional<SiteBus> agent;
  std::optional<client::FleetConnection> client;
};

TEST_F(Live, AClientFollowsASiteInWhicheverEncodingItHas) {
  broker.start();
  for (const bool json : {true, false}) {
    options.json = json;
    options.protobuf = !json;
    ASSERT_TRUE(start_both(3));
    ASSERT_TRUE(eventually([&] { return hq().states.size() == 3; }));
    send("c");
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
  EXPECT_EQ(hq().panels.size(), 5000);
  EXPECT_EQ(hq().states.size(), 5000);

  start_agent(2);
  ASSERT_TRUE(eventually([&] { return hq().panels.size() == 2 && hq().states.size() == 2; }))
      << hq().panels.size() << " " << hq().states.size();
}

TEST_F(Live, WhatABrokerDropsFromABurstIsFetchedAgain) {
  broker.start();
  ASSERT_TRUE(start_both(2500, 8000));
  EXPECT_EQ(hq().states.size(), 2500);
}

TEST_F(Live, UnacknowledgedEventsAreSentAgainInOrder) {
  options.protobuf = false;
  broker.start();
  ASSERT_TRUE(start_both(1));
  broker.freeze();
  std::vector<uint64_t> delivered;
  std::vector<uint64_t> expected;
  for (uint64_t seq = 1; seq <= 100; ++seq) {
    v1::Event event;
    event.set_seq(seq);
    agent->publish(event, [&, seq] { delivered.push_back(seq); });
    expected.push_back(seq);
  }
  // Time for them to reach the socket. Any that take longer must arrive in order all the same.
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
  send("stale");
  EXPECT_THAT(heard.given_up, HasSubstr("not sent: no connection to the broker"));
  Expected<v1::Answer> answer;
  client->ask("hq", {}, [&](Expected<v1::Answer> outcome) { answer = std::move(outcome); });
  ASSERT_TRUE(eventually([&] { return !answer; }));
  EXPECT_THAT(answer.error(), HasSubstr("no connection to the broker"));

  broker.start();
  start_agent(1);
  ASSERT_TRUE(
      eventually([&] { return client->fleet().check_current("hq") && !hq().states.empty(); }));
  send("fresh");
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
  EXPECT_TRUE(hq().panels.empty());
}

TEST_F(Live, StoppingSendsWhatWaitsAndThenOffline) {
  broker.start();
  ASSERT_TRUE(start_both(1));
  results_a_command = 51;
  send("c");
  ASSERT_TRUE(eventually([&] { return heard.results == 1; }));
  for (int i = 1; i <= 50; ++i) publish_result("c", fmt::format("p{}", i), results_a_command);
  bool stopped = false;
  agent->stop([&] { stopped = true; });
  ASSERT_TRUE(eventually([&] { return stopped && !hq().online(); }));
  EXPECT_EQ(heard.results, 51);
}

TEST_F(Live, OtherTopicsCanBePublishedAndFollowed) {
  broker.start();
  start_agent(0);
  bool delivered = false;
  agent->publish_text("other/a", "stored", true, [&] { delivered = true; });
  ASSERT_TRUE(eventually([&] { return delivered; }));

  std::vector<std::string> log;
  agent->subscribe("other/+", [&](const std::string& topic, const std::string& payload) {
    log.push_back(topic + " " + payload);
  });
  ASSERT_TRUE(eventually([&] { return log.size() == 1; }));
  agent->publish_text("other/b", "live", true);
  ASSERT_TRUE(eventually([&] { return log.size() == 2; }));
  EXPECT_THAT(log, ::testing::ElementsAre("other/a stored", "other/b live"));
}

}  // namespace
}  // namespace panelfleet::bus
