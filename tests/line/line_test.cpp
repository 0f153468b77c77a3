// Conversations in literal bytes.
#include "line/line_fixture.hpp"

namespace panelfleet::line {
namespace {

TEST_P(LineTest, AnAckLeftOverFromAnEarlierConnectionAcknowledgesNothing) {
  ask(says.set);
  EXPECT_THAT(sent(), ElementsAre(says.ping_sent));
  say(says.ack);
  say(says.ping_report);
  EXPECT_THAT(sent(), ElementsAre(says.set_sent));
  EXPECT_THAT(outcomes, IsEmpty());
  say(says.refusal);
  EXPECT_THAT(outcomes, ElementsAre(Outcome::refused));
}

TEST_P(LineTest, ALateAckIsNotTheNextSetsAnswer) {
  settle();
  ask(says.set);
  clock.advance(timeout);
  EXPECT_THAT(outcomes, ElementsAre(Outcome::unanswered));

  ask(says.set);
  EXPECT_THAT(sent(), ElementsAre(says.set_sent, says.ping_sent));
  say(says.ack);
  say(says.ping_report);
  EXPECT_THAT(sent(), ElementsAre(says.set_sent));
  say(says.refusal);
  EXPECT_THAT(outcomes, ElementsAre(Outcome::unanswered, Outcome::refused));
}

TEST_P(LineTest, ALatePingReportDoesNotVouchForWhatFollowsIt) {
  ask(says.ping);
  clock.advance(timeout);
  ask(says.set);
  sent();
  say(says.ping_report);  // The first ping's. The second's and the set's reply are still to come.
  clock.advance(timeout + moment);
  EXPECT_THAT(sent(), ElementsAre(says.set_sent));

  ask(says.get);
  EXPECT_THAT(sent(), IsEmpty());
  say(says.ping_report);
  EXPECT_THAT(sent(), IsEmpty());
  say(says.refusal);
  EXPECT_THAT(outcomes, ElementsAre(Outcome::unanswered, Outcome::unanswered));
}

TEST_P(LineTest, ADoubledRefusalIsNotTheNextRequestsAnswer) {
  settle();
  ask(says.set);
  ask(says.get);
  say(says.refusal);
  clock.advance(30ms);
  say(says.refusal);
  EXPECT_THAT(sent(), ElementsAre(says.set_sent, says.get_sent));
  say(says.get_report);
  EXPECT_THAT(outcomes, ElementsAre(Outcome::refused, Outcome::accepted));
}

TEST_P(LineTest, AnEchoIsNoAnswerAndASlowSplitReplyIsOne) {
  settle();
  ask(says.get);
  say(says.get_sent);
  say(says.get_report.substr(0, 17));
  clock.advance(1s);
  EXPECT_THAT(outcomes, IsEmpty());
  say(says.get_report.substr(18));
  EXPECT_THAT(outcomes, ElementsAre(Outcome::accepted));
}

TEST_P(LineTest, AReplyIsFoundBehindAFalseStart) {
  settle();
  ask(says.set);
  say("FF 00 " + says.false_start + " " + says.ack);
  clock.advance(moment);
  EXPECT_THAT(outcomes, ElementsAre(Outcome::accepted));
}

TEST_P(LineTest, ACommandGoesAheadOfWaitingPolls) {
  settle();
  ask(says.ping, Priority::poll);
  ask(says.get, Priority::poll);
  ask(says.set);
  EXPECT_THAT(sent(), ElementsAre(says.ping_sent));
  say(says.ping_report);
  EXPECT_THAT(sent(), ElementsAre(says.set_sent));
  say(says.ack);
  EXPECT_THAT(sent(), ElementsAre(says.get_sent));
}

TEST_P(LineTest, NothingIsSentAfterItExpires) {
  settle();
  ask(says.get);
  ask(says.set, Priority::command, clock.now() + 500ms);
  EXPECT_THAT(sent(), ElementsAre(says.get_sent));
  say(says.get_report);
  EXPECT_THAT(sent(), IsEmpty());
  EXPECT_THAT(outcomes, ElementsAre(Outcome::accepted, Outcome::expired));
}

TEST_P(LineTest, ASetIsNeverSentToAPanelThatMissesItsPing) {
  ask(says.set);
  clock.advance(timeout);
  EXPECT_THAT(sent(), ElementsAre(says.ping_sent));
  EXPECT_THAT(outcomes, ElementsAre(Outcome::unsent));
}

TEST_P(LineTest, ACloseInMidCommandIsReportedAndTheSetNotRepeated) {
  settle();
  ask(says.set);
  end.listener->on_closed("reset");
  clock.advance(1min);
  EXPECT_THAT(sent(), ElementsAre(says.set_sent));
  EXPECT_THAT(outcomes, ElementsAre(Outcome::unanswered));
  EXPECT_EQ(station.last_error(), "reset");
}

TEST_P(LineTest, AnExchangeThatIsGivenUpIsNotSent) {
  settle();
  ask(says.get);
  ask(says.set);
  tasks.clear();
  say(says.get_report);
  EXPECT_THAT(sent(), ElementsAre(says.get_sent));
  EXPECT_THAT(outcomes, IsEmpty());
}

TEST_P(LineTest, ReconnectsBackOffAndNeverGiveUp) {
  end.accepts = false;
  while (clock.uptime() < 1h) {
    if (tasks.empty() || !tasks.back().running()) ask(says.ping, Priority::poll);
    clock.advance(50ms);
  }
  const auto& at = end.dialled_at;
  EXPECT_LE(at.at(1) - at.at(0), 100ms);
  EXPECT_GE(at.back() - at.at(at.size() - 2), 7500ms);
  EXPECT_GT(at.back(), 1h - 10s);
}

TEST_P(LineTest, AnOpenStreamWithNobodyOnItIsOpenedAfresh) {
  for (int i = 0; i < 5; ++i) {
    ask(says.ping, Priority::poll);
    clock.advance(timeout + moment);
  }
  EXPECT_EQ(end.dialled_at.size(), 2);
  EXPECT_TRUE(station.silent());
  EXPECT_EQ(traffic.timeouts, 5);
}

INSTANTIATE_TEST_SUITE_P(Framings, LineTest, each_dialect());

}  // namespace
}  // namespace panelfleet::line
