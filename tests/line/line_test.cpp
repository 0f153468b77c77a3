// Conversations in literal bytes, on a fake clock. The far end says only what a test tells it to.
#include "line/line.hpp"

#include <gmock/gmock.h>

#include <list>

#include "core/task.hpp"
#include "support/bytes.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::line {
namespace {

using protocol::Frame;
using protocol::Framing;
using testing::bytes_of;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using Outcome = Reply::Outcome;

struct FarEnd {
  Transport::Listener* listener = nullptr;
  bool accepts = true;
  std::vector<Duration> dialled_at;
  std::vector<std::string> written;
};

class ScriptedTransport final : public Transport {
 public:
  ScriptedTransport(testing::FakeClock& clock, FarEnd& end)
      : clock_(clock), timer_(clock), end_(end) {}

  void open(Listener& listener) override {
    end_.dialled_at.push_back(clock_.elapsed());
    end_.listener = &listener;
    timer_.after(0s, [this] {
      end_.accepts ? end_.listener->on_open() : end_.listener->on_closed("refused");
    });
  }
  void write(protocol::ByteView bytes) override { end_.written.push_back(protocol::to_hex(bytes)); }
  void close() override { end_.listener = nullptr; }
  std::string peer() const override { return {}; }

 private:
  testing::FakeClock& clock_;
  Timer timer_;
  FarEnd& end_;
};

// The same five things said in each framing, to and by monitor 1.
struct Dialect {
  const Framing& framing;
  Frame ping;
  Frame get;
  Frame set;
  std::string ping_sent;
  std::string ping_report;
  std::string get_sent;
  std::string get_report;
  std::string set_sent;
  std::string ack;
  std::string refusal;
  std::string false_start;
};

Frame request(Frame::Kind kind, uint8_t code, std::string_view data) {
  return {.kind = kind, .code = code, .data = bytes_of(data)};
}

Dialect dialect_of(const Framing& framing) {
  using enum Frame::Kind;
  if (framing.name == "benq") {
    return {.framing = framing,
            .ping = request(get, 0x6C, "'000'"),
            .get = request(get, 0x66, "'000'"),
            .set = request(set, 0x35, "'020'"),
            .ping_sent = "38 30 31 67 6C 30 30 30 0D",
            .ping_report = "38 30 31 72 6C 30 30 31 0D",
            .get_sent = "38 30 31 67 66 30 30 30 0D",
            .get_report = "38 30 31 72 66 30 32 30 0D",
            .set_sent = "38 30 31 73 35 30 32 30 0D",
            .ack = "34 30 31 2B 0D",
            .refusal = "34 30 31 2D 0D",
            .false_start = "44 30 31 72 20"};
  }
  if (framing.name == "qx") {
    return {.framing = framing,
            .ping = request(get, 0x5F, ""),
            .get = request(get, 0x50, ""),
            .set = request(set, 0x50, "14"),
            .ping_sent = "A8 06 01 00 67 5F 0D",
            .ping_report = "25 07 01 00 72 5F 0D 0D",
            .get_sent = "A8 06 01 00 67 50 0D",
            .get_report = "25 07 01 00 72 50 14 0D",
            .set_sent = "A8 07 01 00 73 50 14 0D",
            .ack = "25 06 01 00 2B 50 0D",
            .refusal = "25 07 01 00 2D 50 02 0D",
            .false_start = "25 16 01 00 72 A3"};
  }
  return {.framing = framing,
          .ping = request(get, 0x19, ""),
          .get = request(get, 0x45, ""),
          .set = request(set, 0x44, "14"),
          .ping_sent = "A6 01 00 00 00 03 01 19 BC",
          .ping_report = "21 01 00 00 04 01 19 02 3E",
          .get_sent = "A6 01 00 00 00 03 01 45 E0",
          .get_report = "21 01 00 00 04 01 45 32 52",
          .set_sent = "A6 01 00 00 00 04 01 44 14 F2",
          .ack = "21 01 00 00 04 01 00 00 25",
          .refusal = "21 01 00 00 04 01 00 03 26",
          .false_start = "21 01 00 00 20 01"};
}

class LineTest : public ::testing::TestWithParam<const char*> {
 protected:
  static constexpr Duration timeout = 2s;
  // Longer than any pause that a line makes, and shorter than the timeout.
  static constexpr Duration moment = 600ms;

  void ask(const Frame& frame, Priority priority = Priority::command,
           Instant expires = Instant::max()) {
    tasks.push_back(converse(frame, priority, expires));
    tasks.back().start();
    clock.advance(0s);
  }

  // What has been sent since the last call, once a moment has passed.
  std::vector<std::string> sent() {
    clock.advance(moment);
    return std::exchange(end.written, {});
  }

  void say(const std::string& hex) const { end.listener->on_bytes(bytes_of(hex)); }

  void hang_up() const { end.listener->on_closed("closed"); }

  // Shows the line that the far end closes after each reply.
  void settle_and_hang_up() {
    ask(says.ping);
    say(says.ping_report);
    hang_up();
    ASSERT_THAT(sent(), ElementsAre(says.ping_sent));
    ASSERT_THAT(std::exchange(outcomes, {}), ElementsAre(Outcome::accepted));
  }

  void settle() {
    ask(says.ping);
    ASSERT_THAT(sent(), ElementsAre(says.ping_sent));
    say(says.ping_report);
    ASSERT_THAT(sent(), IsEmpty());
    ASSERT_THAT(std::exchange(outcomes, {}), ElementsAre(Outcome::accepted));
  }

  Dialect says = dialect_of(*protocol::find_framing(GetParam()));
  testing::FakeClock clock;
  FarEnd end;
  Traffic traffic;
  Line line{clock,
            std::make_unique<ScriptedTransport>(clock, end),
            {.address = {.kind = Address::Kind::serial},
             .framing = says.framing,
             .reply_timeout = timeout},
            traffic};
  Station station{line, {.name = "a", .ping = says.ping}};
  std::vector<Outcome> outcomes;
  std::list<Task<>> tasks;

 private:
  Task<> converse(Frame frame, Priority priority, Instant expires) {
    const Reply reply = co_await station.ask(std::move(frame), priority, expires);
    outcomes.push_back(reply.outcome);
  }
};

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

TEST_P(LineTest, AFarEndThatClosesAfterEachReplyGetsEachRequestOnce) {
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

TEST_P(LineTest, AReadThatRacesTheCloseIsSentAgainAndNoSetRacesAfterIt) {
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

TEST_P(LineTest, ASetThatRacesTheCloseIsNotSentAgain) {
  settle();
  ask(says.set);
  hang_up();
  EXPECT_THAT(sent(), ElementsAre(says.set_sent));
  EXPECT_THAT(outcomes, ElementsAre(Outcome::unanswered));
}

TEST_P(LineTest, WithAConnectionForEachRequestLeftoversStillAnswerNothing) {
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

TEST_P(LineTest, WithAConnectionForEachRequestALateAckStillAnswersNothing) {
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

TEST_P(LineTest, AReplyIsFoundBehindAFalseStartWhenTheConnectionCloses) {
  settle_and_hang_up();
  ask(says.set);
  sent();
  say(says.false_start + " " + says.ack);
  hang_up();
  EXPECT_THAT(outcomes, ElementsAre(Outcome::accepted));
}

TEST_P(LineTest, AFarEndThatClosedOnceKeepsItsConnectionAgain) {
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

TEST_P(LineTest, AFarEndThatNowClosesWithoutAReplyIsSilent) {
  settle_and_hang_up();
  while (clock.elapsed() < 5s) {
    if (!tasks.back().running()) ask(says.ping, Priority::poll);
    clock.advance(10ms);
    if (end.listener != nullptr) hang_up();
  }
  EXPECT_TRUE(station.silent());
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
  while (clock.elapsed() < 1h) {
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

INSTANTIATE_TEST_SUITE_P(Framings, LineTest, ::testing::Values("benq", "qx", "a6"));

}  // namespace
}  // namespace panelfleet::line
