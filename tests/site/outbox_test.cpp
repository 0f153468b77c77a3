#include "site/outbox.hpp"

#include "site/store_fixture.hpp"

namespace panelfleet::site {
namespace {

class OutboxTest : public StoreFixture {
 protected:
  OutboxTest() { restart(); }

  void restart() {
    broker = {};
    const uint64_t published = open_store().published_seq;
    outbox.emplace(*store, broker.callback(), published);
  }

  void store_events(int count) {
    v1::Event event;
    *event.mutable_at() = to_timestamp(loop.wall());
    for (int i = 0; i < count; ++i) store->append(event);
    wait_for_store();
  }

  // What has been published since the last call, as `FIRST-LAST` if it has no gap.
  std::string published() {
    wait_for_store();
    const auto events = std::exchange(broker.messages, {});
    if (events.empty()) return "nothing";
    for (size_t i = 0; i < events.size(); ++i) EXPECT_EQ(events[i].seq(), events[0].seq() + i);
    return fmt::format("{}-{}", events.front().seq(), events.back().seq());
  }

  Recipient<v1::Event> broker;
  std::optional<Outbox> outbox;
};

TEST_F(OutboxTest, SendsTheNextPageOnlyOnceTheLastIsAcknowledged) {
  store_events(300);
  outbox->drain();
  outbox->drain();
  EXPECT_EQ(published(), "1-256");
  broker.acknowledge(255);
  outbox->drain();
  EXPECT_EQ(published(), "nothing");
  broker.acknowledge(1);
  EXPECT_EQ(published(), "257-300");
  broker.acknowledge(44);
  EXPECT_EQ(published(), "nothing");

  store_events(1);
  outbox->drain();
  EXPECT_EQ(published(), "301-301");
}

TEST_F(OutboxTest, ARestartRepeatsThePageThatWasUnderWayAndNoOther) {
  store_events(300);
  outbox->drain();
  EXPECT_EQ(published(), "1-256");
  broker.acknowledge(256);
  EXPECT_EQ(published(), "257-300");
  broker.acknowledge(43);

  restart();
  outbox->drain();
  EXPECT_EQ(published(), "257-300");
}

}  // namespace
}  // namespace panelfleet::site
