#include <gmock/gmock.h>

#include "bus/publish_queue.hpp"
#include "bus/retained_topics.hpp"
#include "panelfleet/v1/command.pb.h"

namespace panelfleet::bus {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

v1::Result result_with(const std::string& id) {
  v1::Result result;
  result.set_id(id);
  return result;
}

PublishQueue::Options results_up_to(size_t capacity) {
  return {.kind = Topic::Kind::result, .type = v1::Result::descriptor(), .capacity = capacity};
}

TEST(PublishQueue, TwinsMayFallBehindAndTheLastEncodingDelivers) {
  const SiteTopics topics({.base_topic = "pf"}, "hq");
  PublishQueue queue(topics, results_up_to(1000));
  bool delivered = false;
  queue.push(result_with("a"), [&] { delivered = true; });
  queue.push(result_with("b"));

  EXPECT_FALSE(queue.next_twin());
  queue.next()->sent({});
  EXPECT_FALSE(delivered);
  EXPECT_EQ(queue.next()->message.payload, R"({"id":"b"})");
  EXPECT_FALSE(queue.next());

  const auto twin = queue.next_twin();
  EXPECT_EQ(twin->message.topic, "pf-pb/hq/result");
  EXPECT_EQ(twin->message.payload, "\x12\x01\x61");
  twin->sent({});
  EXPECT_TRUE(delivered);
}

TEST(PublishQueue, KeepsTheNewestWhenItIsFull) {
  const SiteTopics topics({.protobuf = false}, "hq");
  PublishQueue queue(topics, results_up_to(10'000));
  // Four fit, with the little that the queue needs for each, and five do not.
  const auto id = [](int number) { return std::to_string(number) + std::string(2200, 'x'); };
  for (int i = 0; i < 500; ++i) queue.push(result_with(id(i)));
  for (int i = 496; i < 500; ++i) {
    EXPECT_EQ(queue.next().value().message.payload, R"({"id":")" + id(i) + R"("})");
  }
  EXPECT_FALSE(queue.next());
  EXPECT_FALSE(queue.next_twin());
}

class RetainedTest : public ::testing::Test {
 protected:
  void change(v1::PanelState::Link link) {
    state.set_link(link);
    retained.put_state("a", [this] { return state; });
  }

  std::vector<std::string> drain() {
    std::vector<std::string> lines;
    while (const auto next = retained.next())
      lines.push_back(next->message.topic + " " + next->message.payload);
    return lines;
  }

  const SiteTopics topics{{.base_topic = "pf", .protobuf = false}, "hq"};
  RetainedTopics retained{topics};
  v1::PanelState state;
};

TEST_F(RetainedTest, ABurstOfChangesCostsOneMessage) {
  change(v1::PanelState::OFFLINE);
  change(v1::PanelState::ONLINE);
  EXPECT_THAT(drain(), ElementsAre(R"(pf/hq/panel/a/state {"site":"hq","link":"ONLINE"})",
                                   "pf/hq/panel/a/availability online"));
}

TEST_F(RetainedTest, AvailabilityGoesOutOnChangeAndOnConnect) {
  change(v1::PanelState::ONLINE);
  drain();
  change(v1::PanelState::ASLEEP);
  EXPECT_EQ(drain().size(), 1);
  retained.restore();
  EXPECT_TRUE(retained.restoring());
  EXPECT_EQ(drain().back(), "pf/hq/panel/a/availability online");
  EXPECT_FALSE(retained.restoring());
  change(v1::PanelState::OFFLINE);
  EXPECT_EQ(drain().back(), "pf/hq/panel/a/availability offline");
}

TEST_F(RetainedTest, AnUnchangedMessageIsNotSentAgain) {
  v1::Panel panel;
  panel.set_id("a");
  for (const char* label : {"floor", "room", "owner", "lease"}) (*panel.mutable_labels())[label];
  retained.put(Topic::Kind::info, "a", panel);
  EXPECT_EQ(drain().size(), 1);
  for (int i = 0; i < 20; ++i) retained.put(Topic::Kind::info, "a", v1::Panel(panel));
  EXPECT_THAT(drain(), IsEmpty());
}

TEST_F(RetainedTest, ARemovedPanelIsClearedAndNeverReadAgain) {
  retained.put_state("a", []() -> v1::PanelState { throw std::logic_error("it has gone"); });
  retained.remove(Topic::Kind::state, "a");
  EXPECT_THAT(drain(), ElementsAre("pf/hq/panel/a/state ", "pf/hq/panel/a/availability "));
}

TEST_F(RetainedTest, WhatComesBackBeforeItsTurnIsNotCleared) {
  retained.clear_if_stale({.kind = Topic::Kind::state, .site = "hq", .name = "a"});
  change(v1::PanelState::ONLINE);
  EXPECT_THAT(drain(), ElementsAre(R"(pf/hq/panel/a/state {"site":"hq","link":"ONLINE"})",
                                   "pf/hq/panel/a/availability online", "pf/hq/panel/a/info "));
}

}  // namespace
}  // namespace panelfleet::bus
