#include "console/commands.hpp"

#include <gmock/gmock.h>

#include "console/doubles.hpp"

namespace panelfleet::console {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

struct CommandsTest : WithFleet {
  ByName<v1::Command> sent;
  Commands::Sent taken;
  Commands commands{clock, fleet, [this](const auto& site, const auto& command, auto done) {
                      sent[site] = command;
                      taken = std::move(done);
                    }};

  void run(std::string_view json) { commands.run(message<v1::SiteCommands>(json), "ada", reply); }

  void answer(const std::string& panel) {
    commands.on_result(message<v1::Result>(
        fmt::format(R"({{"site":"hq","id":"{}","panel":"{}","outcome":"OK","total":2}})",
                    sent["hq"].id(), panel)));
  }
};

TEST_F(CommandsTest, TheBrowserChoosesNeitherUserNorId) {
  run(R"({"commands":{"hq":{"id":"mine","user":"the-boss"}}})");
  EXPECT_EQ(sent["hq"].user(), "ada");
  EXPECT_THAT(sent["hq"].id(), ::testing::StartsWith("console-"));
}

TEST_F(CommandsTest, TheStreamEndsWhenEachPanelHasAnsweredOnce) {
  run(R"({"commands":{"hq":{}}})");
  answer("a");
  answer("a");
  EXPECT_FALSE(reply->ended);
  answer("b");
  EXPECT_TRUE(reply->ended);
  EXPECT_EQ(reply->writes.size(), 2);
}

TEST_F(CommandsTest, NothingIsSentToAnOfflineSite) {
  fleet.set_status("depot", false);
  run(R"({"commands":{"hq":{},"depot":{}}})");
  EXPECT_FALSE(sent.contains("depot"));
  EXPECT_THAT(reply->writes,
              ElementsAre(HasSubstr("not sent: the agent of site depot is offline")));
  EXPECT_FALSE(reply->ended);
}

TEST_F(CommandsTest, TheBrokersRefusalIsPassedOn) {
  run(R"({"commands":{"hq":{}}})");
  taken(fail("not authorised"));
  EXPECT_THAT(reply->writes, ElementsAre(HasSubstr("not authorised")));
  EXPECT_TRUE(reply->ended);
}

TEST_F(CommandsTest, AnAgentThatGoesLeavesTheOutcomeUnknown) {
  run(R"({"commands":{"hq":{}}})");
  answer("a");
  fleet.set_status("hq", false);
  clock.advance(1s);
  EXPECT_THAT(reply->writes.back(), AllOf(HasSubstr("INTERRUPTED"), HasSubstr("unknown")));
  EXPECT_TRUE(reply->ended);
}

TEST_F(CommandsTest, PatienceHasAnEnd) {
  run(R"({"commands":{"hq":{}}})");
  for (Duration waited{}; waited < Commands::patience; waited += 1min) {
    EXPECT_FALSE(reply->ended);
    fleet.set_status("hq", true);
    clock.advance(1min);
  }
  EXPECT_THAT(reply->writes, ElementsAre(HasSubstr("the agent sent no result")));
}

}  // namespace
}  // namespace panelfleet::console
