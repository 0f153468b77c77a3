#pragma once

#include <gmock/gmock.h>

#include <list>

#include "core/task.hpp"
#include "line/line.hpp"
#include "support/bytes.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::line {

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
    end_.dialled_at.push_back(clock_.uptime());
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

// The same requests and replies in each framing, to and by monitor 1.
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

inline Frame request(Frame::Kind kind, uint8_t code, std::string_view data) {
  return {.kind = kind, .code = code, .data = bytes_of(data)};
}

inline Dialect dialect_of(const Framing& framing) {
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

inline auto each_dialect() { return ::testing::Values("benq", "qx", "a6"); }

// A line on a fake clock, whose far end says only what a test tells it to.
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

  // Has a ping answered, so that the next request goes out without one.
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

}  // namespace panelfleet::line
