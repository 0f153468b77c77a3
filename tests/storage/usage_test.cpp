#include <random>

#include "storage/fixture.hpp"

namespace panelfleet::storage {
namespace {

class History : public StoreFixture {
 protected:
  History() { open(); }

  void tries_switch(WallTime switch_at, v1::Result::Outcome outcome) {
    v1::Event event = changed("a", "set", "on", now());
    event.set_kind(v1::Event::COMMAND);
    event.set_outcome(outcome);
    *event.mutable_switch_at() = to_timestamp(switch_at);
    store->append(event);
  }

  v1::Usage usage(std::string_view period = "") {
    return ask(fmt::format(R"({{"usage":{{{}}}}})", period)).usage().at(0);
  }

  // On, off, offline and unknown.
  std::vector<double> hours(std::string_view period = "") {
    const v1::Usage row = usage(period);
    return {row.hours_on(), row.hours_off(), row.hours_offline(), row.hours_unknown()};
  }
};

TEST_F(History, SortsTheHoursByLinkAndPower) {
  happens("link", "ONLINE", 1h);
  happens("power", "ON", 8h);
  happens("power", "STANDBY", 1h);
  happens("link", "ASLEEP", 1h);
  happens("link", "OFFLINE", 4h);
  happens("link", "ONLINE", 1h);
  EXPECT_THAT(hours(), ElementsAre(8, 2, 4, 2));
  EXPECT_EQ(usage().availability(), 0.75);
  EXPECT_THAT(hours(R"("from":"2027-01-04T08:30:00Z","to":"2027-01-04T12:00:00Z")"),
              ElementsAre(0.5, 2, 1, 0));
  EXPECT_FALSE(usage(R"("to":"2027-01-01T00:00:00Z")").has_availability());
  EXPECT_FALSE(usage().has_peak_temperature_c());
}

TEST_F(History, WhatNoAgentSawIsUnknown) {
  happens("link", "ONLINE");
  happens("power", "ON", 2h);
  store.reset();
  pass(3h);
  open();
  pass(1h);
  happens("link", "", 1h);
  EXPECT_THAT(hours(), ElementsAre(3, 0, 0, 4));
  EXPECT_THAT(hours(R"("to":"2027-01-05T00:00:00Z")"), ElementsAre(3, 0, 0, 21));
  EXPECT_EQ(usage().availability(), 1);
}

TEST_F(History, AJumpOfTheClockIsNotObservedTime) {
  happens("link", "ONLINE");
  happens("power", "ON", 1h);
  set_clock(now() + 10h);
  pass(2h);
  EXPECT_THAT(hours(), ElementsAre(3, 0, 0, 10));
  set_clock(now() - 1h);
  pass(1h);
  open();
  EXPECT_THAT(hours(), ElementsAre(3, 0, 0, 10));
}

TEST_F(History, WhatWasLearntUnderAWrongClockStillHolds) {
  for (const WallTime wrong : {WallTime(1h), monday + 9000 * day}) {
    store.reset();
    std::filesystem::remove(file);
    set_clock(wrong);
    open();
    happens("link", "ONLINE");
    happens("power", "ON", 1min);
    set_clock(monday);
    pass(2h);
    happens("power", "OFF", 1h);
    EXPECT_THAT(hours(), ElementsAre(2, 1, 0, 0));
  }
}

TEST_F(History, ASwitchIsMadeIfAnyTryWorked) {
  tries_switch(monday, v1::Result::UNREACHABLE);
  tries_switch(monday, v1::Result::OK);
  tries_switch(monday, v1::Result::MISMATCH);
  tries_switch(monday + 1h, v1::Result::UNREACHABLE);
  tries_switch(monday + 1h, v1::Result::UNREACHABLE);
  pass(2h);
  EXPECT_EQ(usage().switches_made(), 1);
  EXPECT_EQ(usage().switches_missed(), 1);
  EXPECT_EQ(usage(R"("to":"2027-01-04T01:00:00Z")").switches_missed(), 0);
}

TEST_F(History, ATemperatureHoldsUntilTheNextWhileThePanelAnswers) {
  happens("link", "ONLINE");
  store->append(reading("a", monday + 10min, {70}));
  store->append(reading("a", monday + 20min, {30, 55}));
  store->append(reading("a", monday + 5h, {40}));
  pass(6h);
  happens("link", "OFFLINE", 2h);
  EXPECT_EQ(usage().peak_temperature_c(), 70);
  EXPECT_EQ(usage(R"("from":"2027-01-04T00:30:00Z")").peak_temperature_c(), 55);
  EXPECT_EQ(usage(R"("from":"2027-01-04T03:00:00Z")").peak_temperature_c(), 55);
  EXPECT_EQ(usage(R"("from":"2027-01-04T05:00:00Z")").peak_temperature_c(), 40);
  EXPECT_FALSE(usage(R"("from":"2027-01-04T07:00:00Z")").has_peak_temperature_c());
}

TEST_F(History, OldSamplesBecomeHoursInSmallSteps) {
  for (int second = 0; second < 5 * 3600; ++second) {
    v1::Sample sample = reading("a", monday + second * 1s, {second % 3600 == 7 ? 60 : 40, -5});
    sample.set_operating_hours(second);
    sample.set_co2_ppm(second % 1000);
    store->append(sample);
  }
  run_without_compacting(2 * day + 4h);
  EXPECT_EQ(compact(), 2);

  const v1::Answer page = ask(R"({"samples":{"panel":"a"}})");
  v1::Sample hour = reading("a", monday + 1h, {60, -5});
  hour.set_operating_hours(7199);
  hour.set_co2_ppm(999);
  hour.mutable_period()->set_seconds(3600);
  EXPECT_EQ(page.samples(1).DebugString(), hour.DebugString());
  EXPECT_TRUE(page.samples(3).has_period());
  EXPECT_FALSE(page.samples(4).has_period());
  EXPECT_EQ(
      usage(R"("from":"2027-01-04T01:00:00Z","to":"2027-01-04T02:00:00Z")").peak_temperature_c(),
      60);
}

TEST_F(History, PruningEverythingKeepsTheNumberingAndTheLastState) {
  keep = 10 * day;
  happens("link", "ONLINE");
  happens("power", "ON");
  for (int i = 0; i < 1200; ++i) store->append(changed("a", "volume", "1"));
  tries_switch(monday, v1::Result::OK);
  store->append(reading("a", monday, {40}));
  store->log_command(command("c"));
  store->log_result(result("c", "a"));
  run_without_compacting(20 * day);
  EXPECT_GT(compact(), 3);
  for (const std::string table :
       {"events", "changes", "switches", "samples", "commands", "results"}) {
    EXPECT_EQ(stored("SELECT count(*) FROM " + table), 0) << table;
  }
  happens("volume", "2", 2h);
  EXPECT_THAT(seqs(ask(R"({"events":{}})")), ElementsAre(1204));
  EXPECT_THAT(hours(R"("from":"2027-01-24T00:00:00Z")"), ElementsAre(2, 0, 0, 0));
}

TEST_F(History, TheStoreCompactsByItselfButKeepsCommandsThatAreOwedResults) {
  store->log_command(command("open"));
  store->log_command(command("closed"));
  store->close_command("closed");
  pass(4 * day);
  wait_until([&] { return stored("SELECT count(*) FROM commands") == 1; });
  EXPECT_EQ(open().open_commands.size(), 1);
}

TEST_F(History, AnEventDatedInTheFutureDoesNotHoldUpPruning) {
  for (const Duration after : {9000 * day, 0 * day, 400 * day, 0 * day}) {
    store->append(changed("a", "volume", "1", monday + after));
  }
  run_without_compacting(401 * day);
  compact();
  EXPECT_THAT(seqs(ask(R"({"events":{}})")), ElementsAre(3, 4));
}

class WrongClock : public History {
 protected:
  // One each of all that is pruned.
  void record(const std::string& id) {
    tries_switch(now(), v1::Result::OK);
    store->append(reading("a", now(), {40}));
    store->log_command(command(id, now()));
    store->close_command(id);
  }

  // Events, switches, samples that are not rolled up, and commands.
  std::vector<int64_t> rows() {
    compact();
    return {stored("SELECT count(*) FROM events"), stored("SELECT count(*) FROM switches"),
            stored("SELECT count(*) FROM samples WHERE span = 3600000"),
            stored("SELECT count(*) FROM commands")};
  }

  void restart_at(WallTime time) {
    store.reset();
    set_clock(time);
    open();
  }
};

class WrongClockBy : public WrongClock, public ::testing::WithParamInterface<int> {
 protected:
  Duration error = GetParam() * day;
};

TEST_P(WrongClockBy, CostsNothingAndHoldsUpNoPruning) {
  keep = 10 * day;
  pass(50 * day);
  record("before");
  pass(1h);
  const WallTime right = now();
  set_clock(right + error);
  pass(1h);
  for (int restarts = 0; restarts < 3; ++restarts) {
    EXPECT_THAT(rows(), ElementsAre(1, 1, 1, 1));
    pass(1h);
  }
  record("meanwhile");
  restart_at(right + 4h);
  pass(1h);
  // A switch has only its date to show its age.
  EXPECT_THAT(rows(), ElementsAre(2, error < 0s ? 1 : 2, 2, 2));

  record("after");
  pass(12 * day);
  const int ahead = error > 0s ? 1 : 0;
  EXPECT_THAT(rows(), ElementsAre(0, ahead, ahead, ahead));
}

TEST_P(WrongClockBy, TakesNoHoursFromOtherRuns) {
  happens("link", "ONLINE");
  happens("power", "ON", 40 * day);
  restart_at(now() + error);
  happens("power", "OFF", 1h);
  restart_at(monday + 41 * day);
  pass(4 * day);
  happens("power", "ON", 25 * day + 30min);
  happens("power", "OFF", 10 * day - 30min);
  EXPECT_THAT(hours(R"("from":"2027-01-04T00:00:00Z")"),
              ElementsAre((40 + 25) * 24 + 0.5, (4 + 10) * 24 - 0.5, 0, 24));
}

INSTANTIATE_TEST_SUITE_P(Days, WrongClockBy, ::testing::Values(3653, 30, -30, -700, -20'000));

TEST_F(WrongClock, ForLongerThanHistoryIsKeptLeavesUsageWorking) {
  keep = 1h;
  restart_at(monday + 3653 * day);
  happens("link", "ONLINE");
  happens("power", "ON", 3h);
  EXPECT_THAT(rows(), ElementsAre(0, 0, 0, 0));
  restart_at(monday + 3h);
  pass(30min);
  EXPECT_THAT(hours(), ElementsAre(0.5, 0, 0, 0));
}

TEST_F(WrongClock, IsLikeASiteThatWasShutWhichIsPrunedAsItRuns) {
  keep = 1h;
  record("c");
  restart_at(now() + 700 * day);
  pass(59min);
  EXPECT_THAT(rows(), ElementsAre(1, 1, 1, 1));
  for (int days = 0; days < 7; ++days) {
    happens("link", "ONLINE", 12h);
    compact();
    restart_at(now() + 12h);
  }
  EXPECT_THAT(rows(), ElementsAre(0, 0, 0, 0));
}

TEST(UsageCounter, AgreesWithCountingMinuteByMinute) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    std::mt19937 random(seed);
    const auto minute = [&] { return monday + static_cast<int>(random() % 600) * 1min; };
    std::vector<Interval> runs(random() % 6);
    for (Interval& run : runs) run = {.from = minute(), .to = minute()};
    const Coverage coverage(runs, monday);
    const Interval period{.from = monday + 100min, .to = std::max(minute(), monday + 100min)};

    std::vector<WantedStep> steps;
    for (WallTime at = monday; at < monday + 600min;
         at += static_cast<int>(1 + random() % 90) * 1min) {
      steps.push_back({.at = at, .power = static_cast<v1::WantedChange::Power>(random() % 4)});
    }
    PeriodParts parts{.splits = {monday + 300min}};
    UsageCounter counter(coverage, period, {}, WantedCounter(coverage, period, steps, parts));
    LinkAndPower condition;
    int on = 0;
    int offline = 0;
    int on_air = 0;
    int late_on_air = 0;
    for (WallTime at = monday; at < monday + 600min; at += 1min) {
      if (random() % 10 == 0) {
        const auto change = static_cast<StateChange>(random() % 9);
        counter.change(at, change);
        condition.apply(change);
      }
      const auto covers = [&](const Interval& run) { return run.contains(at); };
      if (!period.contains(at) || std::ranges::none_of(runs, covers)) continue;
      const bool lit = condition.link == StateChange::online && condition.power == StateChange::on;
      const auto wanted = std::ranges::upper_bound(steps, at, {}, &WantedStep::at)[-1].power;
      const bool good = lit && !condition.no_signal && wanted == v1::WantedChange::ON;
      on += lit;
      on_air += good;
      late_on_air += good && at >= monday + 300min;
      offline += condition.link == StateChange::offline;
    }
    const v1::Usage usage = counter.finish();
    EXPECT_NEAR(usage.wanted().on_air() * 60, on_air, 1e-6) << seed;
    EXPECT_EQ(parts.tallies[1].on_air, late_on_air * 1min) << seed;
    EXPECT_NEAR(usage.hours_on() * 60, on, 1e-6) << seed;
    EXPECT_NEAR(usage.hours_offline() * 60, offline, 1e-6) << seed;
  }
}

}  // namespace
}  // namespace panelfleet::storage
