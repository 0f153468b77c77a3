#include "client/command_tracker.hpp"

#include <gmock/gmock.h>

#include "support/fleet_fixture.hpp"

namespace panelfleet::client {
namespace {

using ::testing::ElementsAre;

struct CommandTrackerTest : testing::FleetFixture {
  ByName<v1::Command> sent;
  CommandTracker::Sent taken;
  std::vector<std::string> heard;
  std::string progress;
  CommandTracker tracker{clock, fleet, [this](const auto& site, const auto& command, auto done) {
                           sent[site] = command;
                           taken = std::move(done);
                         }};

  void run(ByName<v1::Command> commands = {{"hq", {}}}) {
    TrackedCommand request{.id = "c", .user = "ada", .commands = std::move(commands)};
    request.on_result = [this](const v1::Result& result) { heard.push_back(result.panel()); };
    request.on_given_up = [this](const v1::Result& result) {
      heard.push_back(v1::Result::Outcome_Name(result.outcome()) + " " + result.detail());
    };
    request.on_waiting = [this](size_t received, std::optional<size_t> total) {
      progress = fmt::format("{}/{}", received, total ? std::to_string(*total) : "?");
    };
    request.on_done = [this] { heard.emplace_back("done"); };
    tracker.run(std::move(request));
  }

  void answer(const std::string& panel, const std::string& id = "c") {
    tracker.on_result(testing::parsed<v1::Result>(
        fmt::format(R"({{"site":"hq","id":"{}","panel":"{}","total":2}})", id, panel)));
  }
};

TEST_F(CommandTrackerTest, TheRequestsIdAndUserReplaceTheCommands) {
  run({{"hq", testing::parsed<v1::Command>(R"({"id":"mine","user":"the-boss"})")}});
  EXPECT_EQ(to_json(sent["hq"]), R"({"id":"c","user":"ada"})");
}

TEST_F(CommandTrackerTest, ItIsDoneWhenEachPanelHasAnsweredOnce) {
  run();
  clock.advance(1s);
  EXPECT_EQ(progress, "0/?");
  answer("a");
  answer("a");
  answer("x", "another command");
  clock.advance(1s);
  EXPECT_EQ(progress, "1/2");
  answer("b");
  answer("b");
  EXPECT_THAT(heard, ElementsAre("a", "b", "done"));
}

TEST_F(CommandTrackerTest, NothingIsSentToAnOfflineSite) {
  fleet.set_status("depot", false);
  run({{"hq", {}}, {"depot", {}}});
  EXPECT_THAT(sent, ElementsAre(::testing::Key("hq")));
  EXPECT_THAT(heard, ElementsAre("UNREACHABLE not sent: the agent of site depot is offline"));
}

TEST_F(CommandTrackerTest, OnlyTheSitesThatAreNewEnoughGetANarrowedTarget) {
  fleet.put(testing::parsed<v1::Health>(R"({"site":"hq","version":"0.2.0"})"));
  fleet.put(testing::parsed<v1::Health>(R"({"site":"depot","version":"0.1.0"})"));
  fleet.set_status("depot", true);
  const auto command =
      testing::parsed<v1::Command>(R"({"target":{"all":true,"except_tags":["spare"]}})");
  run({{"hq", command}, {"depot", command}});
  EXPECT_THAT(sent, ElementsAre(::testing::Key("hq")));
  EXPECT_THAT(heard, ElementsAre("UNSUPPORTED not sent: site depot needs an upgrade to 0.2.0 for "
                                 "narrowed targets; it runs 0.1.0"));
}

TEST_F(CommandTrackerTest, ARequestForNoSiteIsDoneAtOnce) {
  run({});
  EXPECT_THAT(heard, ElementsAre("done"));
}

TEST_F(CommandTrackerTest, TheBrokersRefusalIsPassedOn) {
  run();
  taken(fail("not authorised"));
  EXPECT_THAT(heard, ElementsAre("UNREACHABLE not authorised", "done"));
}

TEST_F(CommandTrackerTest, AnAgentThatGoesLeavesTheOutcomeUnknown) {
  run();
  answer("a");
  fleet.set_status("hq", false);
  clock.advance(1s);
  taken(fail("too late to matter"));
  EXPECT_THAT(heard,
              ElementsAre("a", "INTERRUPTED the outcome is unknown: site hq went offline", "done"));
}

TEST_F(CommandTrackerTest, ItGivesUpAfterTheTimeout) {
  run();
  for (int minutes = 0; minutes < 5; ++minutes) {
    EXPECT_THAT(heard, ElementsAre());
    fleet.heard_from("hq");
    clock.advance(1min);
  }
  EXPECT_THAT(
      heard,
      ElementsAre("INTERRUPTED the outcome is unknown: site hq gave no result for 5m", "done"));
}

}  // namespace
}  // namespace panelfleet::client
