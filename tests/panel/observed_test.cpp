#include "panel/observed.hpp"

#include <gtest/gtest.h>

#include "panel/observed_record.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::panel {
namespace {

constexpr Power lit = v1::PanelState::ON;
constexpr Power dark = v1::PanelState::OFF;
constexpr Traits reporting{.boot_wait = 90s};
constexpr Traits assuming{.reports_power = false, .boot_wait = 90s};

// What is seen, and how long after what came before.
struct Seen {
  Observation::Kind kind;
  Power power = power_unknown;
  Duration after = 1s;
  Power timer = power_unknown;
};

struct Story {
  const char* name;
  std::vector<Seen> seen;
  Phase phase;
  Origin origin;
  Traits traits = reporting;
};

Observed tell(const std::vector<Seen>& story, const Traits& traits = reporting,
              Observed from = {}) {
  Instant now;
  for (const Seen& seen : story) {
    from = transition(from, {.kind = seen.kind, .power = seen.power, .timer = seen.timer}, traits,
                      now += seen.after);
  }
  return from;
}

// NOLINTBEGIN(modernize-use-designated-initializers): these are tables.
TEST(Observed, EachStoryEndsInItsPhase) {
  using enum Observation::Kind;
  using P = Phase;
  using O = Origin;
  const Seen is_on{read, lit};
  const Seen is_off{read, dark};
  const Seen off_taken{off_acknowledged, dark};
  const Seen off_unanswered{off_sent, dark};
  const std::vector<Story> stories{
      {"first reading, lit", {is_on}, P::on, O::agent},
      {"first reading, dark", {is_off}, P::off, O::agent},
      {"never heard", {{silent}}, P::offline, O::agent},
      {"switched off by hand", {is_on, is_off}, P::falling_asleep, O::person},
      {"silent soon after", {is_on, is_off, {silent}}, P::asleep, O::person},
      {"stays awake", {is_on, is_off, {read, dark, 3min}}, P::off, O::person},
      {"silent long after", {is_on, is_off, {read, dark, 3min}, {silent}}, P::offline, O::person},
      {"slow way down", {is_on, off_taken, {read, lit, 40s}}, P::shutting_down, O::agent},
      {"arrives", {is_on, off_taken, is_on, is_off}, P::falling_asleep, O::agent},
      {"ignores Off", {is_on, off_taken, {read, lit, 46s}}, P::on, O::agent},
      {"leaves the network", {is_on, off_taken, {silent}}, P::asleep, O::agent},
      {"silent, then still lit", {is_on, off_taken, {silent}, is_on}, P::shutting_down, O::person},
      {"woken by hand", {is_on, off_taken, {silent}, {read, lit, 1h}}, P::on, O::person},
      {"no ack", {is_on, off_unanswered, {silent}}, P::off_unconfirmed, O::agent},
      {"rebooted", {is_on, off_unanswered, {silent}, {read, lit, 1h}}, P::on, O::accident},
      {"rebooted twice",
       {is_on,
        off_unanswered,
        {silent},
        {read, lit, 1h},
        off_unanswered,
        {silent},
        {read, lit, 1min}},
       P::on,
       O::accident},
      {"lit by hand twice",
       {is_on,
        off_unanswered,
        {silent},
        {read, lit, 1h},
        off_unanswered,
        {silent},
        {read, lit, 1h}},
       P::on,
       O::person},
      {"slow way up", {is_off, {on_acknowledged}, {read, dark, 80s}}, P::waking, O::agent},
      {"silent boot",
       {is_off, {on_acknowledged}, {silent, power_unknown, 80s}},
       P::waking,
       O::agent},
      {"dies booting",
       {is_off, {on_acknowledged}, {silent, power_unknown, 91s}},
       P::offline,
       O::agent},
      {"dead before On", {is_off, {on_sent}, {silent}}, P::waking_from_offline, O::agent},
      {"wake sent", {is_on, off_taken, {silent}, {on_sent}}, P::waking_from_sleep, O::agent},
      {"wakes", {is_on, is_off, {silent}, {on_sent}, is_on}, P::on, O::agent},
      {"wake given up",
       {is_on, off_taken, {silent}, {on_sent}, {did_not_wake}},
       P::offline,
       O::agent},
      {"returns dark", {is_on, {silent}, is_off}, P::falling_asleep, O::accident},
      {"returns refusing", {is_on, {silent}, {answered}}, P::returned, O::agent},
      {"and then dark", {is_on, {silent}, {answered}, is_off}, P::falling_asleep, O::accident},
      {"returns lit", {is_off, {silent}, {read, lit, 2min}}, P::on, O::accident},
      {"boots by hand", {is_off, {silent}, {read, lit, 20s}}, P::on, O::person},
      {"returns as left", {is_off, is_on, {silent}, {read, lit, 1h}}, P::on, O::person},
      {"own timer", {is_on, {silent, power_unknown, 1s, dark}}, P::asleep, O::timer},
      {"stray timer", {is_off, {read, lit, 1s, lit}}, P::on, O::timer},
      {"cannot say", {is_on, {read}}, P::answering, O::agent},
      {"assumed off", {{answered}, off_taken}, P::falling_asleep, O::agent, assuming},
      {"assumed on", {{answered}, {on_acknowledged}, {switched_on}}, P::on, O::agent, assuming},
      {"Off lost", {{switched_on}, off_unanswered, {answered}}, P::on, O::agent, assuming},
      {"outage", {{switched_on}, {silent}, {answered}}, P::returned, O::agent, assuming},
  };
  for (const Story& story : stories) {
    const Observed observed = tell(story.seen, story.traits);
    EXPECT_EQ(std::to_underlying(observed.phase), std::to_underlying(story.phase)) << story.name;
    EXPECT_EQ(std::to_underlying(observed.origin), std::to_underlying(story.origin)) << story.name;
  }
}

TEST(Observed, OnlyASecondFailureInARowCondemnsAPanelThatHasWoken) {
  using enum Observation::Kind;
  const std::vector<Seen> failure{
      {read, lit}, {off_acknowledged, dark}, {silent}, {on_sent}, {did_not_wake}};
  EXPECT_EQ(tell(failure).wake, WakeRecord::failed);
  const Observed once = tell(failure, reporting, tell({{woken}}));
  EXPECT_EQ(once.wake, WakeRecord::failed_once);
  EXPECT_EQ(tell({{on_sent}, {did_not_wake}}, reporting, once).wake, WakeRecord::failed_once);
  EXPECT_EQ(tell(failure, reporting, once).wake, WakeRecord::failed);
  EXPECT_EQ(tell(failure, reporting, tell({{woken}}, reporting, once)).wake,
            WakeRecord::failed_once);
}
// NOLINTEND(modernize-use-designated-initializers)

TEST(Observed, ARebootOfTheMachineCountsAsAnOutageAndARestartOfTheAgentDoesNot) {
  testing::FakeClock clock;
  clock.advance(1min);
  v1::PanelRecord record;
  store_observed({.phase = Phase::on, .power = lit}, clock, record);
  const auto origin_of_dark = [&](Duration seen_ago) {
    *record.mutable_seen_at() = to_timestamp(clock.wall() - seen_ago);
    const Observed restored = restore_observed(record, clock);
    EXPECT_EQ(shown_link(restored), v1::PanelState::LINK_UNSPECIFIED);
    return transition(restored, {.kind = Observation::Kind::read, .power = dark}, reporting,
                      clock.now())
        .origin;
  };
  EXPECT_EQ(origin_of_dark(30s), Origin::person);
  EXPECT_EQ(origin_of_dark(1h), Origin::accident);
}

}  // namespace
}  // namespace panelfleet::panel
