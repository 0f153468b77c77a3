#include "bus/topics.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace panelfleet::bus {
namespace {

using Kind = Topic::Kind;

TEST(Topics, BuildsAndParsesEveryKind) {
  const std::vector<std::pair<std::string, Topic>> rows{
      {"acme/av/hq/status", {.kind = Kind::status}},
      {"acme/av/hq/health", {.kind = Kind::health}},
      {"acme/av/hq/profile/benq-st", {.kind = Kind::profile, .name = "benq-st"}},
      {"acme/av/hq/panel/a/info", {.kind = Kind::info, .name = "a"}},
      {"acme/av/hq/panel/set/state", {.kind = Kind::state, .name = "set"}},
      {"acme/av/hq/panel/a/availability", {.kind = Kind::availability, .name = "a"}},
      {"acme/av/hq/schedule/day", {.kind = Kind::schedule, .name = "day"}},
      {"acme/av/hq/event", {.kind = Kind::event}},
      {"acme/av/hq/command", {.kind = Kind::command}},
      {"acme/av/hq/result", {.kind = Kind::result}},
      {"acme/av/hq/query", {.kind = Kind::query}},
      {"acme/av/hq/answer", {.kind = Kind::answer}},
      {"acme/av/hq/panel/a/set", {.kind = Kind::set_panel, .name = "a"}},
      {"acme/av/hq/panel/a/set/key",
       {.kind = Kind::set_panel_setting, .name = "a", .setting = "key"}},
      {"acme/av/hq/tag/t/set", {.kind = Kind::set_tag, .name = "t"}},
      {"acme/av/hq/tag/t/set/key", {.kind = Kind::set_tag_setting, .name = "t", .setting = "key"}},
      {"acme/av-pb/hq/result", {.kind = Kind::result, .encoding = Encoding::protobuf}},
  };
  const Topics topics("acme/av");
  for (auto [text, topic] : rows) {
    topic.site = "hq";
    EXPECT_EQ(topics.build(topic), text);
    EXPECT_EQ(topics.parse(text), topic) << text;
  }
}

TEST(Topics, KnowsNoOthers) {
  const Topics topics("pf");
  for (const char* text : {"", "pf", "pf/hq", "pf/hq/", "pfx/hq/status", "pf/hq/status/",
                           "pf/hq/panel/a", "pf/hq/panel/a/set/b/c", "pf-pb/hq/status",
                           "pf-pb/hq/panel/a/set", "pf-pb/hq/panel/a/availability"}) {
    EXPECT_FALSE(topics.parse(text)) << text;
  }
}

TEST(Topics, FiltersMatchAsAtABroker) {
  EXPECT_TRUE(matches("a/+/c", "a/b/c"));
  EXPECT_TRUE(matches("a/+", "a/"));
  EXPECT_TRUE(matches("a/#", "a"));
  EXPECT_TRUE(matches("a/#", "a/b/c"));
  EXPECT_FALSE(matches("a/+", "a"));
  EXPECT_FALSE(matches("a/+", "a/b/c"));
  EXPECT_FALSE(matches("a/b", "a/bc"));
}

}  // namespace
}  // namespace panelfleet::bus
