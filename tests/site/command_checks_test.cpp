#include "site/command_checks.hpp"

#include "site/site_fixture.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::site {
namespace {

std::string shape_of(const std::string& json) {
  const auto verdict = check_shape(parsed<v1::Command>(json), testing::FakeClock::monday);
  return verdict ? "sound" : verdict.error();
}

TEST(CommandShape, HasExactlyOneAction) {
  for (const char* json : {R"({"set":{"volume":1}})", R"({"get":["power"]})",
                           R"({"put_schedule":{}})", R"({"delete_schedule":"a"})"}) {
    EXPECT_EQ(shape_of(json), "sound") << json;
  }
  EXPECT_THAT(shape_of(R"({"set":{},"get":[]})"), HasSubstr("has no action"));
  EXPECT_THAT(shape_of(R"({"set":{"volume":1},"get":["power"]})"), HasSubstr("more than one"));
  EXPECT_THAT(shape_of(R"({"put_schedule":{},"delete_schedule":"a"})"), HasSubstr("more than one"));
}

TEST(CommandShape, BroadcastsOnlyASet) {
  EXPECT_EQ(shape_of(R"({"set":{"volume":1},"broadcast":true})"), "sound");
  EXPECT_EQ(shape_of(R"({"get":["volume"],"broadcast":true})"), "broadcast goes only with set");
}

TEST(CommandShape, HoldsOnlyASetAndOnlyIntoTheFuture) {
  EXPECT_EQ(shape_of(R"({"set":{" Power":"on"},"hold_until":"2027-01-04T00:00:01Z"})"), "sound");
  EXPECT_THAT(shape_of(R"({"set":{"power":"on"},"hold_until":"2027-01-04T00:00:00Z"})"),
              HasSubstr("hold_until has passed"));
  EXPECT_THAT(shape_of(R"({"get":["volume"],"hold_until":"2027-01-05T00:00:00Z"})"),
              HasSubstr("only with set"));
}

TEST(CommandShape, LimitsTheUsersName) {
  const auto from_user = [](size_t size) {
    return shape_of(R"({"get":["power"],"user":")" + std::string(size, 'u') + R"("})");
  };
  EXPECT_EQ(from_user(128), "sound");
  EXPECT_THAT(from_user(129), HasSubstr("the limit is 128 bytes"));
}

class CommandTargets : public SiteFixture {
 protected:
  CommandTargets() {
    simulate(R"([{"id":"a","profile":"benq-st","tags":["lobby"]},
                 {"id":"b","profile":"benq-st","tags":["lobby","wall"]},
                 {"id":"c","profile":"benq-st"}])");
    start();
  }

  // The panels that are owed a result, or the error.
  Lines owed(const std::string& target, bool to_all_sites = false) {
    const auto command = parsed<v1::Command>(R"({"get":["power"],"target":)" + target + "}");
    const auto ids = targeted_panels(command, *fleet, to_all_sites, loop.wall());
    return ids ? *ids : Lines{ids.error()};
  }
};

TEST_F(CommandTargets, NameEachPanelOnce) {
  EXPECT_THAT(owed(R"({"all":true,"panels":["b"]})"), ElementsAre("a", "b", "c"));
  EXPECT_THAT(owed(R"({"tags":["Lobby","wall"]})"), ElementsAre("a", "b"));
  EXPECT_THAT(owed(R"({"tags":["wall"],"panels":[" C ","c","b"]})"), ElementsAre("b", "c"));
}

TEST_F(CommandTargets, OweAnUnknownIdAResultUnlessItMayBeAnotherSites) {
  EXPECT_THAT(owed(R"({"panels":["a","typo"]})"), ElementsAre("a", "typo"));
  EXPECT_THAT(owed(R"({"panels":["a","typo"]})", true), ElementsAre("a"));
}

TEST_F(CommandTargets, MustMatchSomethingUnlessSentToAllSites) {
  EXPECT_THAT(owed(R"({"panels":["typo"]})"), ElementsAre(HasSubstr("matches 'typo'")));
  EXPECT_THAT(owed(R"({"tags":["cellar"]})"), ElementsAre(HasSubstr("matches 'cellar'")));
  EXPECT_THAT(owed(R"({"tags":["cellar"],"panels":["typo"]})", true), IsEmpty());
  EXPECT_THAT(owed("{}", true), ElementsAre(HasSubstr("the target is empty")));

  inventory.clear();
  apply();
  EXPECT_THAT(owed(R"({"all":true})"), ElementsAre(HasSubstr("matches the target")));
}

}  // namespace
}  // namespace panelfleet::site
