#include "panel/next_step.hpp"

#include <gtest/gtest.h>

namespace panelfleet::panel {
namespace {

constexpr Instant noon = Instant() + 12h;

Observed seen(Phase phase, Power power, Origin origin = Origin::agent) {
  return {.phase = phase, .stale = false, .power = power, .origin = origin, .since = noon};
}

// NOLINTBEGIN(modernize-use-designated-initializers): these are tables.
TEST(NextStep, EachSituationHasItsStep) {
  using enum Wish::Kind;
  using enum Step::Action;
  using Failure = Step::Failure;
  using Outcome = Attempt::Outcome;
  constexpr Power on = v1::PanelState::ON;
  constexpr Power off = v1::PanelState::OFF;
  const Attempt looked{.last_look = Outcome::accepted, .next_look_at = noon + 1s};
  const auto sent = [&](Duration ago, Outcome send, Outcome look) {
    return Attempt{.sends = 2,
                   .first_sent_at = noon - ago,
                   .last_send = send,
                   .acknowledged = send == Outcome::accepted,
                   .last_look = look};
  };
  Observed condemned = seen(Phase::on, on);
  condemned.wake = WakeRecord::failed;
  Observed stranger = seen(Phase::on, on);
  stranger.wrong_panel = true;

  struct Row {
    const char* name;
    Wish wish;
    Observed observed;
    Attempt attempt;
    Step::Action action;
    Failure failure = Failure::none;
  };
  const std::vector<Row> rows{
      {"no wish", {}, seen(Phase::on, on), {}, rest},
      {"not heard yet", {owed, on}, {}, {}, look},
      {"On is due", {owed, on}, seen(Phase::off, off), {}, send},
      {"stands back",
       {.kind = owed, .power = on, .suspended = true},
       seen(Phase::off, off),
       {},
       rest},
      {"staggered",
       {.kind = owed, .power = on, .staggered = true},
       seen(Phase::off, off),
       {},
       queue},
      {"lit takes no turn",
       {.kind = owed, .power = on, .staggered = true},
       seen(Phase::on, on),
       {},
       send},
      {"a repeat queues too",
       {.kind = owed, .power = on, .staggered = true},
       seen(Phase::waking_from_offline, off),
       sent(9s, Outcome::unsent, Outcome::unsent),
       queue},
      {"pausing",
       {owed, on},
       seen(Phase::off, off),
       {.failures = 1, .not_before = noon + 1s},
       wait},
      {"On waits for the way down", {command, on}, seen(Phase::shutting_down, on), looked, wait},
      {"On holds",
       {command, on},
       seen(Phase::on, on),
       sent(1s, Outcome::accepted, Outcome::accepted),
       succeed},
      {"On again",
       {command, on},
       seen(Phase::waking, off),
       sent(80s, Outcome::accepted, Outcome::accepted),
       send},
      {"not when overtaken",
       {.kind = command, .power = on, .overtaken = true},
       seen(Phase::waking, off),
       sent(80s, Outcome::accepted, Outcome::accepted),
       look},
      {"On ignored",
       {command, on},
       seen(Phase::waking, off),
       sent(90s, Outcome::accepted, Outcome::accepted),
       fail,
       Failure::mismatch},
      {"On refused",
       {command, on},
       seen(Phase::off, off),
       sent(5s, Outcome::refused, Outcome::accepted),
       fail,
       Failure::not_taken},
      {"no wake",
       {command, on},
       seen(Phase::waking_from_sleep, off),
       sent(90s, Outcome::unsent, Outcome::unsent),
       fail,
       Failure::did_not_wake},
      {"look before Off", {command, off}, seen(Phase::on, on), {}, look},
      {"Off", {command, off}, seen(Phase::on, on), looked, send},
      {"dark already", {command, off}, seen(Phase::off, off), looked, succeed},
      {"Off waits for the way up", {command, off}, seen(Phase::waking, off), looked, wait},
      {"no second Off", {enforced, off}, seen(Phase::off_sent, on), looked, wait},
      {"guarded", {owed, off}, condemned, looked, fail, Failure::unsafe},
      {"forced", {.kind = command, .power = off, .force = true}, condemned, looked, send},
      {"wrong panel", {command, on}, stranger, {}, fail, Failure::wrong_panel},
      {"too late",
       {.kind = command, .power = off, .expires = noon - 1s},
       seen(Phase::on, on),
       {},
       fail,
       Failure::expired},
      {"Off awaits a return", {owed, off}, seen(Phase::offline, on), {.failures = 1}, rest},
      {"a person's doing", {made, on}, seen(Phase::off, off, Origin::person), {}, rest},
      {"unless enforced", {enforced, on}, seen(Phase::off, off, Origin::person), {}, send},
      {"an accident", {made, off}, seen(Phase::on, on, Origin::accident), {}, look},
      {"a stray timer", {made, on}, seen(Phase::asleep, off, Origin::timer), {}, send},
      {"an early timer",
       {.kind = enforced, .power = on, .ends = noon + 1min},
       seen(Phase::asleep, off, Origin::timer),
       {},
       rest},
  };
  for (const Row& row : rows) {
    const Step step = next_step(row.wish, row.observed, row.attempt, {.boot_wait = 90s}, noon);
    EXPECT_EQ(std::to_underlying(step.action), std::to_underlying(row.action)) << row.name;
    EXPECT_EQ(std::to_underlying(step.failure), std::to_underlying(row.failure)) << row.name;
  }
}

TEST(NextStep, EachSituationHasItsAlerts) {
  using enum Wish::Kind;
  using enum AlertSteps::Action;
  constexpr Power on = v1::PanelState::ON;
  constexpr Power off = v1::PanelState::OFF;
  const Observed silent = seen(Phase::offline, on);
  const Attempt failed{.failures = 1, .not_before = noon + 1s};

  struct Row {
    const char* name;
    Wish wish;
    Observed observed;
    Attempt attempt;
    AlertSteps steps;
  };
  const std::vector<Row> rows{
      {"not heard yet", {owed, on}, {}, {}, {keep, keep}},
      {"no schedule", {}, silent, {}, {raise, clear}},
      {"by night",
       {.kind = owed, .power = off, .expects_dark = true},
       silent,
       failed,
       {clear, clear}},
      {"the first On", {owed, on}, silent, {}, {keep, keep}},
      {"it has failed", {owed, on}, silent, failed, {raise, raise}},
      {"by day", {made, on}, silent, {}, {raise, clear}},
      {"at closing time",
       {.kind = made, .power = on, .ends = noon + 4min},
       silent,
       {},
       {keep, clear}},
      {"lit by night",
       {.kind = owed, .power = off, .expects_dark = true},
       seen(Phase::on, on),
       failed,
       {clear, raise}},
  };
  for (const Row& row : rows) {
    EXPECT_EQ(next_alert_steps(row.wish, row.observed, row.attempt, {}, noon), row.steps)
        << row.name;
  }
}
// NOLINTEND(modernize-use-designated-initializers)

}  // namespace
}  // namespace panelfleet::panel
