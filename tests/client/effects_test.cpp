#include "client/effects.hpp"

#include <gmock/gmock.h>

#include "support/fleet_fixture.hpp"

namespace panelfleet::client {
namespace {

using ::testing::ElementsAre;

struct EffectsTest : testing::FleetFixture {
  static std::vector<std::string> lines(std::string_view edit,
                                        const std::vector<std::string>& results) {
    std::vector<v1::Result> messages;
    messages.reserve(results.size());
    for (const std::string& result : results)
      messages.push_back(testing::parsed<v1::Result>(result));
    return effect_lines(testing::parsed<Edit>(edit), messages);
  }
};

TEST_F(EffectsTest, SitesAreAddedUpAndWhatTheyShareIsSaidOnce) {
  EXPECT_THAT(
      lines(R"({"put_schedule":{"name":"Evening"}})",
            {R"({"site":"a","effect":{"replaces":true,"changes":["enforce: false -> true"],
                 "remarks":["shared"],"groups":[
                 {"panels":["1","2"],"power":"OFF","from_schedule":"hours","to_schedule":"evening"},
                 {"panels":["3"],"power":"ON","set":{"volume":"30%"},"hold_ends":true}]}})",
             R"({"site":"b","effect":{"remarks":["shared","own"],"groups":[
                 {"panels":["1"],"power":"STANDBY","to_schedule":"evening"}]}})"}),
      ElementsAre("3 go off now; 1 comes on now; 1 gets volume=30% now; 1 comes under `evening`; "
                  "2 pass from `hours`; 1 loses its hold",
                  "Off: a/1, a/2, b/1", "On: a/3",
                  "It replaces the stored `evening`: enforce: false -> true (at a)",
                  "Note: own (at b)", "Note: shared"));
}

TEST_F(EffectsTest, ADeletionSaysWhoTakesOver) {
  EXPECT_THAT(
      lines(R"({"delete_schedule":"late"})", {R"({"site":"a","effect":{"replaces":true,"groups":[
                        {"panels":["1","2","3","4","5","6","7","8","9","10"],"power":"OFF",
                         "from_schedule":"late","to_schedule":"hours"},
                        {"panels":["11"],"from_schedule":"late"}]}})"}),
      ElementsAre("10 go off now; 1 is left with no schedule; 10 pass to `hours`",
                  "Off: 1, 2, 3, 4, 5, 6, 7, 8 and 2 more"));
}

TEST_F(EffectsTest, ASiteThatDidNotSayIsNotTakenForUnchanged) {
  const std::string edit = R"({"put_policy":{"name":"p"}})";
  EXPECT_THAT(lines(edit, {R"({"site":"old","outcome":"OK"})"}), ElementsAre());
  EXPECT_THAT(lines(edit, {R"({"site":"old"})", R"({"site":"a","effect":{"replaces":true}})"}),
              ElementsAre("No panel changes now", "That does not count old",
                          "It is the same as the stored `p` (at a)"));
}

TEST_F(EffectsTest, ADryRunGivesEachSitesResultOnceAllHaveAnswered) {
  ByName<Answered> asked;
  std::vector<std::string> heard;
  dry_run(
      [&](const std::string& site, const v1::Query& query, Answered answered) {
        EXPECT_EQ(to_json(query), R"({"dry_run":{"delete_policy":"p"}})");
        asked[site] = std::move(answered);
      },
      {"a", "b", "c", "d"}, testing::parsed<Edit>(R"({"delete_policy":"p"})"),
      [&](const std::vector<v1::Result>& results) {
        for (const v1::Result& result : results) heard.push_back(to_json(result));
      });
  asked["d"](fail("offline"));
  asked["c"](testing::parsed<v1::Answer>(R"({"error":"risky","can_force":true})"));
  asked["b"](testing::parsed<v1::Answer>(R"({"error":"bad"})"));
  EXPECT_THAT(heard, ElementsAre());
  asked["a"](v1::Answer());
  EXPECT_THAT(
      heard,
      ElementsAre(R"({"site":"a","outcome":"OK","total":1,"effect":{}})",
                  R"({"site":"b","outcome":"INVALID","total":1,"detail":"bad"})",
                  R"({"site":"c","outcome":"REFUSED","total":1,"detail":"risky","can_force":true})",
                  R"({"site":"d","outcome":"UNREACHABLE","total":1,"detail":"offline"})"));
}

TEST_F(EffectsTest, ATagIsKnownIfAnySiteAddressedHasIt) {
  fleet.put(testing::parsed<v1::Panel>(R"({"site":"a","id":"lobby-1","tags":["window"]})"));
  fleet.put(testing::parsed<v1::Panel>(R"({"site":"b","id":"lobby-2","tags":["spare"]})"));
  const auto edit = testing::parsed<Edit>(R"({"put_policy":{"target":{
      "tags":["Window","windwo"],"except_tags":["spare"],"except_panels":["loby-1"]}}})");
  EXPECT_THAT(target_warnings(edit, fleet, {"a", "b"}),
              ElementsAre("no panel has the tag 'windwo' (did you mean window?)",
                          "no panel has the id 'loby-1' (did you mean lobby-1?)"));
  EXPECT_THAT(target_warnings(edit, fleet, {"a"}),
              ::testing::Contains("no panel has the tag 'spare'"));
}

}  // namespace
}  // namespace panelfleet::client
