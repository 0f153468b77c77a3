#include <gmock/gmock.h>

#include "console/doubles.hpp"
#include "console/feed.hpp"

namespace panelfleet::console {
namespace {

using ::testing::HasSubstr;
using Kind = bus::Topic::Kind;

struct FleetTest : WithFleet {
  Fleet::Cursor cursor = 0;

  std::string news() { return to_json(fleet.changes(cursor, 1000)); }
};

TEST_F(FleetTest, AReaderThatFellBehindGetsOnlyTheNewestState) {
  add_panel("hq", "a");
  news();
  EXPECT_FALSE(fleet.changed_since(cursor));
  for (const char* power : {"ON", "OFF", "STANDBY"}) {
    fleet.put(message<v1::PanelState>(
        fmt::format(R"({{"site":"hq","panel":"a","power":"{}","settings":{{"x":1}}}})", power)));
  }
  EXPECT_EQ(news(), R"({"complete":true,"states":[{"site":"hq","panel":"a","power":"STANDBY"}]})");
}

TEST_F(FleetTest, WhatChangesDuringTheFirstPagesIsNotMissed) {
  add_panel("hq", "a");
  add_panel("hq", "b");
  EXPECT_FALSE(fleet.changes(cursor, 3).complete());
  fleet.remove({.kind = Kind::info, .site = "hq", .name = "a"});
  const std::string rest = news();
  EXPECT_THAT(rest, HasSubstr(R"("panels":[{"site":"hq","id":"b"}])"));
  EXPECT_THAT(rest, HasSubstr(R"("removed":[{"site":"hq","kind":"panel","name":"a"}])"));
}

TEST_F(FleetTest, ASiteGoesWithItsLastTopic) {
  add_panel("hq", "a");
  fleet.remove({.kind = Kind::status, .site = "hq"});
  fleet.remove({.kind = Kind::info, .site = "hq", .name = "a"});
  EXPECT_EQ(fleet.check_reachable("hq").error(), "the agent of site hq is offline");
  fleet.remove({.kind = Kind::state, .site = "hq", .name = "a"});
  clock.advance(1h);
  EXPECT_TRUE(fleet.sites().empty());
  EXPECT_THAT(news(), HasSubstr(R"({"site":"hq","kind":"site"})"));
}

TEST_F(FleetTest, ASiteWhoseWillWasLostGoesStaleUntilItIsHeardAgain) {
  clock.advance(Fleet::longest_silence - 1s);
  EXPECT_TRUE(fleet.check_reachable("hq"));
  news();
  clock.advance(1s);
  EXPECT_EQ(news(), R"({"complete":true,"sites":[{"site":"hq"}]})");
  fleet.put(message<v1::Health>(R"({"site":"hq"})"));
  EXPECT_TRUE(fleet.check_reachable("hq"));
}

struct FeedTest : WithFleet {
  Feed feed{clock, fleet};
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
