#include "site/result_publisher.hpp"

#include "site/store_fixture.hpp"

namespace panelfleet::site {
namespace {

class PublishingResults : public StoreFixture {
 protected:
  PublishingResults() {
    open_store();
    auto record = parsed<v1::CommandRecord>(R"({"command":{"id":"c"}})");
    *record.mutable_received_at() = to_timestamp(loop.wall());
    store->log_command(record);
    publisher.emplace(loop, *store, broker.callback());
  }

  // Hands over every result of a command for `total` panels, and waits until they are published.
  void publish_all(size_t total) {
    for (size_t i = 0; i < total; ++i) {
      publisher->publish(parsed<v1::Result>(
          fmt::format(R"({{"id":"c","panel":"p{}","outcome":"OK","total":{}}})", i, total)));
    }
    EXPECT_THAT(broker.messages, IsEmpty());
    run_until([&] { return broker.messages.size() == total; });
  }

  int64_t open_commands() {
    wait_for_store();
    return rows_in("commands WHERE NOT closed");
  }

  Recipient<v1::Result> broker;
  std::optional<ResultPublisher> publisher;
};

TEST_F(PublishingResults, EachIsOnDiskFirstAndTheyKeepTheirOrder) {
  publisher.emplace(loop, *store, [&](const v1::Result& result, const auto&) {
    EXPECT_EQ(rows_in(fmt::format("results WHERE panel = '{}'", result.panel())), 1);
    EXPECT_EQ(result.panel(), fmt::format("p{}", broker.messages.size()));
    EXPECT_FALSE(result.not_logged());
    broker.messages.push_back(result);
  });
  publish_all(150);
}

TEST_F(PublishingResults, OneThatCannotBeStoredGoesOutAndSaysSo) {
  const auto lock = lock_database();
  publish_all(1);
  EXPECT_TRUE(broker.messages[0].not_logged());
}

TEST_F(PublishingResults, TheCommandStaysOpenUntilTheBrokerHasThemAll) {
  publish_all(3);
  broker.acknowledge(2);
  EXPECT_EQ(open_commands(), 1);
  broker.acknowledge(1);
  EXPECT_EQ(open_commands(), 0);
}

TEST_F(PublishingResults, OneFromBeforeARestartIsMarkedAndCounts) {
  publisher->republish(parsed<v1::Result>(R"({"id":"c","total":1})"));
  EXPECT_TRUE(broker.messages.at(0).repeated());
  broker.acknowledge(1);
  EXPECT_EQ(open_commands(), 0);
}

TEST_F(PublishingResults, RejectingLeavesTheLogAlone) {
  publisher->reject("c", v1::Result::INVALID, "the id is taken");
  const v1::Result& result = broker.messages.at(0);
  EXPECT_EQ(result.id(), "c");
  EXPECT_EQ(result.outcome(), v1::Result::INVALID);
  EXPECT_EQ(result.detail(), "the id is taken");
  EXPECT_EQ(result.total(), 1);
  EXPECT_EQ(open_commands(), 1);
  EXPECT_EQ(rows_in("results"), 0);
}

TEST_F(PublishingResults, OnlySoManyRepeatsWaitAtOnce) {
  publish_all(1);
  broker.messages.clear();
  for (int i = 0; i < 257; ++i) publisher->repeat("c");
  ASSERT_THAT(broker.messages, SizeIs(1));
  EXPECT_EQ(broker.messages[0].outcome(), v1::Result::BUSY);

  broker.messages.clear();
  run_until([&] { return broker.messages.size() == 256; });
  publisher->repeat("c");
  run_until([&] { return broker.messages.size() == 257; });
  const auto is_repeat = ::testing::Property(&v1::Result::repeated, true);
  EXPECT_THAT(broker.messages, Each(is_repeat));
}

}  // namespace
}  // namespace panelfleet::site
