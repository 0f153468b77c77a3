#include "core/value.hpp"
#include "site/site_fixture.hpp"

namespace panelfleet::site {
namespace {

class RunningCommands : public SiteFixture {
 protected:
  RunningCommands() {
    simulate(R"([{"id":"a","profile":"iiyama-classic"},{"id":"b","profile":"benq-st"}])");
    start();
  }

  // Leaves a command for both panels in the log, as an agent would that died `age` after it came.
  void leave_open(const std::string& id, std::string_view fields, Duration age = 1s,
                  Duration uptime = 0s) {
    auto record = parsed<v1::CommandRecord>(
        fmt::format(R"({{"command":{{"id":"{}","target":{{"all":true}},{}}},"panels":["a","b"]}})",
                    id, fields));
    *record.mutable_received_at() = to_timestamp(loop.wall() - age);
    record.set_uptime_ms(uptime.count());
    store->log_command(record);
  }

  static constexpr std::string_view key_press =
      R"({"id":"c","target":{"panels":["b"]},"set":{"key":"menu"}})";
};

TEST_F(RunningCommands, EachPanelHasItsOwnOutcome) {
  EXPECT_THAT(send(R"({"target":{"panels":["a","b","typo"]},"set":{"volume":61}})"),
              ElementsAre(StartsWith("a INVALID: volume: '61'"), "b OK",
                          "typo INVALID: this site's inventory has no panel 'typo'"));
  EXPECT_THAT(sets_of("a"), IsEmpty());
  EXPECT_THAT(sets_of("b"), ElementsAre("volume=61"));
}

TEST_F(RunningCommands, AFailedSetStaysInTheStateUntilASetSucceeds) {
  send(R"({"target":{"all":true},"set":{"volume":61}})");
  send(R"({"target":{"all":true},"get":["volume"]})");
  send(R"({"target":{"all":true},"get":["typo"]})");
  const v1::PanelState::Failure failure = fleet->find("a")->state().last_failure();
  EXPECT_EQ(failure.outcome(), "INVALID");
  EXPECT_THAT(failure.detail(), StartsWith("volume: '61'"));
  EXPECT_TRUE(failure.has_at());
  EXPECT_FALSE(fleet->find("b")->state().has_last_failure());

  send(R"({"target":{"all":true},"set":{"volume":6}})");
  EXPECT_FALSE(fleet->find("a")->state().has_last_failure());
}

TEST_F(RunningCommands, MatchingNothingIsAnErrorUnlessItWentToAllSites) {
  constexpr std::string_view command = R"({"target":{"tags":["cellar"]},"get":["power"]})";
  EXPECT_THAT(send(command), ElementsAre(StartsWith("INVALID: no panel of this site matches")));
  EXPECT_THAT(send(command, true), ElementsAre("OK: no panel of this site matches"));
}

TEST_F(RunningCommands, WhatHasExpiredIsNotDone) {
  EXPECT_THAT(send(R"({"target":{"all":true},"set":{"volume":1},
                       "expires_at":"0001-01-01T00:00:00Z"})"),
              ElementsAre(StartsWith("a EXPIRED"), StartsWith("b EXPIRED")));
  EXPECT_THAT(send(R"({"delete_schedule":"a","expires_at":"2020-01-01T00:00:00Z"})"),
              ElementsAre(StartsWith("EXPIRED")));
  EXPECT_THAT(send(R"({"target":{"all":true},"set":{"volume":2},
                       "expires_at":"9999-01-01T00:00:00Z"})"),
              ElementsAre("a OK", "b OK"));
  EXPECT_THAT(sets_of("a"), ElementsAre("volume=2"));
}

TEST_F(RunningCommands, ASetIsRecordedWithItsUserAndAGetIsNot) {
  send(R"({"target":{"panels":["a"]},"get":["volume"]})");
  send(R"({"id":"c","user":"ada","target":{"panels":["a"]},"set":{"Volume":"7"}})");
  const auto recorded = events(R"({"names":["set"]})");
  ASSERT_THAT(recorded, SizeIs(1));
  EXPECT_EQ(recorded[0].panel(), "a");
  EXPECT_EQ(to_text(recorded[0].value()), R"({"volume":7})");
  EXPECT_EQ(recorded[0].cause(), "command:c");
  EXPECT_EQ(recorded[0].user(), "ada");
  EXPECT_EQ(recorded[0].outcome(), v1::Result::OK);
}

TEST_F(RunningCommands, AnIdRunsOnceEvenAcrossARestart) {
  EXPECT_THAT(send(key_press), ElementsAre("b OK"));
  EXPECT_FALSE(broker.messages.at(0).repeated());
  broker.acknowledge(1);
  for (int run = 0; run < 2; ++run) {
    EXPECT_THAT(send(key_press), ElementsAre("b OK"));
    EXPECT_TRUE(broker.messages.at(0).repeated());
    EXPECT_THAT(send(R"({"id":"c","target":{"panels":["b"]},"set":{"key":"up"}})"),
                ElementsAre(StartsWith("INVALID: another command had this id")));
    start();
  }
  EXPECT_THAT(sets_of("b"), ElementsAre("key=menu"));
}

TEST_F(RunningCommands, WithoutAnIdEachIsNew) {
  auto command = parsed<v1::Command>(key_press);
  command.clear_id();
  commands->receive(command, false);
  commands->receive(command, false);
  run_until([&] { return broker.messages.size() == 2; });
  EXPECT_NE(broker.messages[0].id(), broker.messages[1].id());
  EXPECT_THAT(sets_of("b"), ElementsAre("key=menu", "key=menu"));
}

TEST_F(RunningCommands, OneThatCannotBeLoggedRunsAndSaysSo) {
  const auto lock = lock_database();
  EXPECT_THAT(send(key_press), ElementsAre("b OK"));
  EXPECT_TRUE(broker.messages.at(0).not_logged());
}

TEST_F(RunningCommands, ARestartFinishesOnlyThePanelsThatHaveNoResult) {
  leave_open("c", R"("set":{"volume":7})");
  store->log_result(parsed<v1::Result>(R"({"id":"c","panel":"a","outcome":"OK","total":2})"));
  start();
  EXPECT_THAT(results_of("c"), ElementsAre("a OK", "b OK"));
  EXPECT_THAT(sets_of("a"), IsEmpty());
  EXPECT_THAT(sets_of("b"), ElementsAre("volume=7"));
}

TEST_F(RunningCommands, OneIsLoggedWithTheMachinesUptime) {
  const Duration before = loop.uptime();
  send(key_press);
  const Duration logged(open_store().open_commands.at(0).record.uptime_ms());
  EXPECT_GE(logged, before);
  EXPECT_LE(logged, loop.uptime());
}

TEST_F(RunningCommands, ARestartInterruptsWhatIsUnsafeOrNotKnownToBeFresh) {
  leave_open("unsafe", R"("set":{"key":"menu"})");
  leave_open("old", R"("set":{"volume":7})", 151s);  // A minute and the boot wait are allowed.
  leave_open("expired", R"("set":{"volume":7},"expires_at":"2020-01-01T00:00:00Z")");
  leave_open("future", R"("set":{"volume":7})", -1h);
  // After a power cut, a machine with no battery carries on from the time that it last saved.
  leave_open("rebooted", R"("set":{"volume":7})", 1s, loop.uptime() + 24h);
  start();
  const auto interrupted = [](const char* why) {
    return AllOf(SizeIs(2), Each(AllOf(HasSubstr(" INTERRUPTED: "), HasSubstr(why))));
  };
  EXPECT_THAT(results_of("unsafe"), interrupted("not safe to repeat"));
  for (const char* id : {"old", "expired", "future", "rebooted"}) {
    EXPECT_THAT(results_of(id), interrupted("too old to run again")) << id;
  }
  EXPECT_THAT(sets_of("b"), IsEmpty());
}

}  // namespace
}  // namespace panelfleet::site
