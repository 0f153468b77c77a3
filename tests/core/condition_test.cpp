#include "core/condition.hpp"

#include <gtest/gtest.h>

#include "core/json.hpp"

namespace panelfleet {
namespace {

TEST(Condition, FollowsFromLinkAndPower) {
  const std::vector<std::pair<std::string, std::string>> rows{
      {R"({"link":"ONLINE","power":"ON"})", R"({"kind":"ON"})"},
      {R"({"link":"ONLINE","power":"OFF"})", R"({"kind":"OFF"})"},
      {R"({"link":"ONLINE","power":"STANDBY"})", R"({"kind":"OFF"})"},
      {R"({"link":"ONLINE","power":"ON","power_assumed":true})", R"({"kind":"ON","assumed":true})"},
      {R"({"link":"ONLINE"})", R"({"kind":"UNKNOWN"})"},
      {R"({"link":"ONLINE","power":9})", R"({"kind":"UNKNOWN"})"},
      {R"({"link":"ASLEEP"})", R"({"kind":"OFF"})"},
      {R"({"link":"ASLEEP","power":"OFF","power_assumed":true})",
       R"({"kind":"OFF","assumed":true})"},
      {R"({"link":"OFFLINE"})", R"({"kind":"UNREACHABLE"})"},
      // Just after the agent's restart.
      {R"({"power":"ON","power_assumed":true})", R"({"kind":"UNKNOWN"})"},
      {"{}", R"({"kind":"UNKNOWN"})"}};
  for (const auto& [json, expected] : rows) {
    v1::PanelState state;
    ASSERT_TRUE(from_json(json, state));
    EXPECT_EQ(to_json(condition_of(state)), expected) << json;
    EXPECT_EQ(to_json(condition_of(state, true)), R"({"kind":"STALE"})") << json;
  }
}

}  // namespace
}  // namespace panelfleet
