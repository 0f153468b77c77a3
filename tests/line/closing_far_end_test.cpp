// Far ends that close the connection after each reply.
#include "line/line_fixture.hpp"

namespace panelfleet::line {
namespace {

class ClosingFarEnd : public LineTest {
 protected:
  // Shows the line that the far end closes after each reply.
  void settle_and_hang_up() {
    ask(says.ping);
    say(says.ping_report);
    hang_up();
    ASSERT_THAT(sent(), ElementsAre(says.ping_sent));
    ASSERT_THAT(std::exchange(outcomes, {}), ElementsAre(Outcome::accepted));
  }
};

TEST_P(ClosingFarEnd, GetsEachRequestOnce) {
  ask(says.set);
  say(says.ping_report);
  for (int i = 0; i < 10; ++i) {
    const uint64_t connection = line.connection();
    end.written.clear();
    hang_up();
    EXPECT_NE(line.connection(), connection);
    ask(says.set);
    ASSERT_THAT(sent(), ElementsAre(says.set_sent));
    say(says.ack);
  }
  hang_up();
  EXPECT_EQ(outcomes, std::vector(10, Outcome::accepted));
  EXPECT_EQ(station.last_error(), "");
}

TEST_P(ClosingFarEnd, AReadThatRacesTheCloseIsSentAgainAndNoSetRacesAfterIt) {
  settle();
  ask(says.get, Priority::poll);
  hang_up();
  EXPECT_THAT(sent(), ElementsAre(says.get_sent, says.ping_sent));
  say(says.ping_report);
  clock.advance(20ms);
  EXPECT_THAT(sent(), ElementsAre(says.get_sent));
  say(says.get_report);
  clock.advance(1min);

  ask(says.set);
  EXPECT_THAT(sent(), ElementsAre(says.set_sent));
  say(says.ack);
  clock.advance(moment);
  EXPECT_EQ(end.dialled_at.size(), 4);
  EXPECT_THAT(outcomes, ElementsAre(Outcome::accepted, Outcome::accepted));
  EXPECT_EQ(station.last_error(), "");
}

TEST_P(ClosingFarEnd, ASetThatRacesTheCloseIsNotSentAgain) {
  settle();
  ask(says.set);
  hang_up();
  EXPECT_THAT(sent(), ElementsAre(says.set_sent));
  EXPECT_THAT(outcomes, ElementsAre(Outcome::unanswered));
}

TEST_P(ClosingFarEnd, LeftoversStillAnswerNothing) {
  settle_and_hang_up();
  ask(says.set);
  clock.advance(50ms);
  say(says.ack);
  EXPECT_THAT(sent(), ElementsAre(says.set_sent));
  EXPECT_THAT(outcomes, IsEmpty());
  say(says.ack);
  clock.advance(50ms);
  say(says.refusal);
  hang_up();
  EXPECT_THAT(outcomes, ElementsAre(Outcome::refused));
}

TEST_P(ClosingFarEnd, ALateAckStillAnswersNothing) {
  settle_and_hang_up();
  ask(says.set);
  clock.advance(timeout + moment);
  ask(says.set);
  EXPECT_THAT(sent(), ElementsAre(says.set_sent, says.ping_sent));
  say(says.ack);
  hang_up();
  EXPECT_THAT(sent(), IsEmpty());
  EXPECT_THAT(outcomes, ElementsAre(Outcome::unanswered, Outcome::unsent));
}

TEST_P(ClosingFarEnd, AReplyIsFoundBehindAFalseStartWhenTheConnectionCloses) {
  settle_and_hang_up();
  ask(says.set);
  sent();
  say(says.false_start + " " + says.ack);
  hang_up();
  EXPECT_THAT(outcomes, ElementsAre(Outcome::accepted));
}

TEST_P(ClosingFarEnd, OneThatClosedOnceKeepsItsConnectionAgain) {
  settle_and_hang_up();
  clock.advance(1min);
  for (const Frame& frame : {says.get, says.get, says.set}) {
    ask(frame);
    sent();
    say(frame == says.get ? says.get_report : says.ack);
    sent();
  }
  EXPECT_EQ(outcomes, std::vector(3, Outcome::accepted));
  EXPECT_EQ(end.dialled_at.size(), 2);
}

TEST_P(ClosingFarEnd, OneThatNowClosesWithoutAReplyIsSilent) {
  settle_and_hang_up();
  while (clock.uptime() < 5s) {
    if (!tasks.back().running()) ask(says.ping, Priority::poll);
    clock.advance(10ms);
    if (end.listener != nullptr) hang_up();
  }
  EXPECT_TRUE(station.silent());
}

INSTANTIATE_TEST_SUITE_P(Framings, ClosingFarEnd, each_dialect());

}  // namespace
}  // namespace panelfleet::line
