#include <gmock/gmock.h>

#include "console/doubles.hpp"
#include "console/feed.hpp"

namespace panelfleet::console {
namespace {

using ::testing::HasSubstr;
using Kind = bus::Topic::Kind;

struct ChangeLogTest : WithFleet {
  ChangeLog log{fleet};
  ChangeLog::Cursor cursor = 0;

  std::string next_update() { return to_json(log.changes(cursor, 1000)); }
};

TEST_F(ChangeLogTest, AReaderThatFellBehindGetsOnlyTheNewestState) {
  add_panel("hq", "a");
  next_update();
  EXPECT_FALSE(log.changed_since(cursor));
  for (const char* power : {"ON", "OFF", "STANDBY"}) {
    fleet.put(parsed<v1::PanelState>(fmt::format(
        R"({{"site":"hq","panel":"a","link":"ONLINE","power":"{}","settings":{{"x":1}}}})",
        power)));
  }
  EXPECT_EQ(next_update(), R"({"complete":true,"states":[{"site":"hq","panel":"a","link":"ONLINE",)"
                           R"("power":"STANDBY"}],"conditions":[{"kind":"OFF"}]})");
}

TEST_F(ChangeLogTest, WhatChangesDuringTheFirstPagesIsNotMissed) {
  add_panel("hq", "a");
  add_panel("hq", "b");
  EXPECT_FALSE(log.changes(cursor, 2).complete());
  fleet.remove({.kind = Kind::info, .site = "hq", .name = "a"});
  const std::string rest = next_update();
  EXPECT_THAT(rest, HasSubstr(R"("panels":[{"site":"hq","id":"b"}])"));
  EXPECT_THAT(rest, HasSubstr(R"("removed":[{"site":"hq","kind":"panel","name":"a"}])"));
}

TEST_F(ChangeLogTest, ASiteGoesWithItsLastTopic) {
  add_panel("hq", "a");
  fleet.remove({.kind = Kind::status, .site = "hq"});
  fleet.remove({.kind = Kind::info, .site = "hq", .name = "a"});
  EXPECT_EQ(fleet.check_current("hq").error(), "the agent of site hq is offline");
  fleet.remove({.kind = Kind::state, .site = "hq", .name = "a"});
  clock.advance(1h);
  EXPECT_TRUE(fleet.sites().empty());
  EXPECT_THAT(next_update(), HasSubstr(R"({"site":"hq","kind":"site"})"));
}

TEST_F(ChangeLogTest, ASiteWhoseWillWasLostGoesStaleUntilItIsHeardAgain) {
  clock.advance(client::FleetMirror::max_silence - 1s);
  EXPECT_TRUE(fleet.check_current("hq"));
  next_update();
  clock.advance(1s);
  EXPECT_EQ(next_update(), R"({"complete":true,"sites":[{"site":"hq"}]})");
  fleet.put(parsed<v1::Health>(R"({"site":"hq"})"));
  EXPECT_TRUE(fleet.check_current("hq"));
}

TEST_F(ChangeLogTest, NoSiteIsCurrentWithoutTheBroker) {
  fleet.set_broker_fault("refused");
  EXPECT_EQ(next_update(),
            R"({"broker_fault":"refused","complete":true,"sites":[{"site":"hq","online":true}]})");
  fleet.set_broker_fault("");
  EXPECT_EQ(next_update(),
            R"({"complete":true,"sites":[{"site":"hq","online":true,"current":true}]})");
}

struct FeedTest : WithFleet {
  ChangeLog log{fleet};
  Feed feed{clock, log};
  bool allowed = true;

  FeedTest() {
    feed.add(reply, [this] { return allowed; });
    clock.advance(Feed::batch_interval);
    reply->writes.clear();
  }
};

TEST_F(FeedTest, ChangesComeInBatches) {
  for (size_t i = 0; i < Feed::batch_size; ++i) add_panel("hq", std::to_string(i));
  clock.advance(2 * Feed::batch_interval);
  ASSERT_EQ(reply->writes.size(), 2);
  EXPECT_THAT(reply->writes[0], ::testing::Not(HasSubstr("complete")));
  EXPECT_THAT(reply->writes[1], ::testing::StartsWith(R"(data: {"complete":true)"));
}

TEST_F(FeedTest, NothingPilesUpForASlowReader) {
  reply->untaken = 1;
  for (int hours = 0; hours < 100; ++hours) {
    add_panel("hq", "a", fmt::format(R"({{"operating_hours":{}}})", hours));
    clock.advance(1s);
  }
  EXPECT_TRUE(reply->writes.empty());
  reply->untaken = 0;
  clock.advance(1s);
  EXPECT_THAT(reply->writes, ::testing::ElementsAre(HasSubstr(R"("operating_hours":99)")));
}

TEST_F(FeedTest, AQuietFleetHasAHeartbeat) {
  clock.advance(Feed::heartbeat);
  EXPECT_THAT(reply->writes, ::testing::ElementsAre("data: {\"complete\":true}\n\n"));
}

TEST_F(FeedTest, TheStreamEndsWithTheSession) {
  allowed = false;
  add_panel("hq", "secret");
  clock.advance(1s);
  EXPECT_TRUE(reply->ended);
  EXPECT_TRUE(reply->writes.empty());
}

}  // namespace
}  // namespace panelfleet::console
