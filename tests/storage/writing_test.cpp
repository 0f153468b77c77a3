#include "storage/fixture.hpp"

namespace panelfleet::storage {
namespace {

class Writing : public StoreFixture {
 protected:
  Writing() { open(); }
};

TEST_F(Writing, RemembersTheLatestRecords) {
  v1::PanelRecord panel;
  panel.set_panel("a");
  store->save(panel);
  commit();
  panel.set_wake_failed(true);
  store->save(panel);
  v1::ScheduleRecord schedule;
  for (const char* name : {"kept", "gone"}) {
    schedule.mutable_schedule()->set_name(name);
    store->save(schedule);
  }
  commit();
  store->delete_schedule("gone");
  v1::ScheduleProgress progress;
  progress.set_panel("a");
  store->save(progress);
  store->mark_published(7);
  store->mark_published(5);

  const Snapshot snapshot = open();
  ASSERT_EQ(snapshot.panels.size(), 1);
  EXPECT_TRUE(snapshot.panels[0].wake_failed());
  ASSERT_EQ(snapshot.schedules.size(), 1);
  EXPECT_EQ(snapshot.schedules[0].schedule().name(), "kept");
  EXPECT_EQ(snapshot.progress.size(), 1);
  EXPECT_EQ(snapshot.published_seq, 7);
}

TEST_F(Writing, EventsReachTheOutboxWithNoCommit) {
  store->append(changed("a", "power", "ON", monday + 5ms));
  store->append(changed("b'); DROP TABLE events; --", "source", "vga"));
  wait_until([&] { return stored("SELECT count(*) FROM events") == 2 && announcements > 0; });
  const auto outbox =
      await<std::vector<v1::Event>>([&](const auto& done) { store->read_outbox(0, 1, done); });
  ASSERT_EQ(outbox.size(), 1);
  v1::Event expected = changed("a", "power", "ON", monday + 5ms);
  expected.set_seq(1);
  expected.set_epoch(ask("{}").epoch());
  EXPECT_EQ(outbox[0].DebugString(), expected.DebugString());
}

TEST_F(Writing, RemembersOpenAndRecentCommands) {
  store->log_command(command("old", monday - 2h));
  store->close_command("old");
  store->log_command(command("z"));
  store->log_command(command("done"));
  store->log_command(command("a"));
  store->log_result(result("z", "p1"));
  commit();
  store->close_command("done");

  const Snapshot snapshot = open();
  ASSERT_EQ(snapshot.open_commands.size(), 2);
  EXPECT_EQ(snapshot.open_commands[0].record.command().id(), "z");
  EXPECT_EQ(snapshot.open_commands[0].results.size(), 1);
  ASSERT_EQ(snapshot.recent_commands.size(), 3);
  EXPECT_EQ(snapshot.recent_commands[1].id, "done");
  EXPECT_EQ(snapshot.recent_commands[1].fingerprint, 0xfedcba9876543210);
}

TEST_F(Writing, ReadsResultsWrittenOrNotOfTheLatestCommandWithAnId) {
  store->log_command(command("c"));
  store->log_result(result("c", "p1"));
  commit();
  Disk::error = EIO;
  store->log_result(result("c", "p2"));
  EXPECT_EQ(results_of("c").size(), 2);
  store->log_command(command("c"));
  EXPECT_THAT(results_of("c"), IsEmpty());
  Disk::error = 0;
  wait_until([&] { return commit(); });
  EXPECT_THAT(results_of("c"), IsEmpty());
  EXPECT_THAT(results_of("unknown"), IsEmpty());
}

TEST_F(Writing, CommandsSchedulesAndEventsAreSynced) {
  const std::vector<std::function<void()>> writes{
      [&] { store->log_command(command("c")); }, [&] { store->log_result(result("c", "a")); },
      [&] { store->save(v1::ScheduleRecord()); }, [&] { store->append(changed("a", "x", "1")); }};
  for (const auto& write : writes) {
    const int before = Disk::syncs;
    write();
    ASSERT_TRUE(commit());
    EXPECT_GT(Disk::syncs, before);
  }
}

TEST_F(Writing, AnIdleStoreOnlyMarksThatItLivesEveryFiveMinutes) {
  const int before = Disk::writes;
  pass(299s);
  ask(R"({"usage":{}})");
  EXPECT_EQ(Disk::writes, before);
  pass(1s);
  EXPECT_EQ(stored("SELECT ended - began FROM runs"), 300'000);
}

TEST_F(Writing, SamplesAndThePublishedMarkWaitButQueriesSeeThem) {
  const int before = Disk::writes;
  store->append(reading("a", monday, {40}));
  store->mark_published(3);
  pass(3min);
  EXPECT_EQ(Disk::writes, before);
  pass(1min);
  EXPECT_EQ(stored("SELECT count(*) FROM samples"), 1);
  EXPECT_EQ(stored("SELECT published_seq FROM site"), 3);
  store->append(reading("a", now(), {41}));
  EXPECT_EQ(ask(R"({"samples":{"panel":"a"}})").samples_size(), 2);
}

TEST_F(Writing, AFaultIsReportedOnceAtEachEndAndLosesNothing) {
  for (const auto& [error, words] : {std::pair(ENOSPC, "full disk"), std::pair(EIO, "I/O error")}) {
    faults.clear();
    Disk::error = error;
    for (int i = 0; i < 3; ++i) {
      store->append(changed("a", "volume", "1"));
      EXPECT_FALSE(commit());
    }
    Disk::error = 0;
    wait_until([&] { return faults.size() == 2; });
    EXPECT_THAT(faults, ElementsAre(HasSubstr(words), ""));
    EXPECT_TRUE(commit());
  }
  EXPECT_THAT(seqs(ask(R"({"events":{}})")), ElementsAre(1, 2, 3, 4, 5, 6));
}

TEST_F(Writing, ALockIsAFaultThatEndsByItself) {
  Database other(file, Database::Access::write);
  other.run("BEGIN IMMEDIATE");
  store->append(changed("a", "power", "ON"));
  EXPECT_FALSE(commit());
  other.run("ROLLBACK");
  wait_until([&] { return faults.size() == 2; });
  EXPECT_THAT(faults, ElementsAre(HasSubstr("is locked"), ""));
  EXPECT_EQ(stored("SELECT count(*) FROM events"), 1);
}

TEST_F(Writing, AHungDiskIsAFaultToo) {
  Disk::hang(true);
  store->log_command(command("c"));
  store->log_result(result("c", "a"));
  EXPECT_FALSE(commit());
  EXPECT_EQ(results_of("c").size(), 1);
  store->append(changed("a", "power", "ON"));
  Disk::hang(false);
  wait_until([&] { return faults.size() == 2; });
  EXPECT_THAT(faults, ElementsAre(HasSubstr("is stuck"), ""));
  EXPECT_THAT(seqs(ask(R"({"events":{}})")), ElementsAre(1));
}

TEST_F(Writing, ALongFaultSaysHowManyEventsItLost) {
  constexpr int appended = 400;
  Disk::error = ENOSPC;
  store->append(changed("a", "power", "ON"));
  EXPECT_FALSE(commit());
  for (int i = 1; i < appended; ++i) store->append(changed("a", "x", std::string(100'000, 'x')));
  // A retry that began in mid-flood must fail too, or it would save a second backlog.
  const int failed = Disk::failed_writes;
  wait_until([&] { return Disk::failed_writes > failed; });
  Disk::error = 0;
  wait_until([&] { return faults.size() == 2; });

  const v1::Answer answer = ask(R"({"events":{}})");
  EXPECT_TRUE(answer.more());
  EXPECT_EQ(answer.events(0).name(), "events_lost");
  EXPECT_EQ(answer.events(1).name(), "power");
  const int64_t kept = stored("SELECT count(*) - 1 FROM events");
  // The backlog holds 167 of these, and drops a quarter when it is full.
  EXPECT_GE(kept, 125);
  EXPECT_LE(kept, 168);
  EXPECT_EQ(answer.events(0).value().number_value(), appended - kept);
  EXPECT_EQ(stored("SELECT max(seq) FROM events"), kept + 1);
}

TEST_F(Writing, ACommandThatAFloodPushedOutIsNotCalledLogged) {
  Disk::hang(true);
  store->log_command(command("first"));
  v1::CommandRecord large = command("");
  large.mutable_command()->set_user(std::string(200'000, 'x'));
  std::map<int, bool> logged;
  for (int i = 0; i < 200; ++i) {
    large.mutable_command()->set_id(std::to_string(i));
    store->log_command(large);
    store->commit([&, i](bool written) { logged[i] = written; });
  }
  Disk::hang(false);
  wait_until([&] { return logged.size() == 200; });
  wait_until([&] { return commit(); });

  const auto is_stored = [&](int id) {
    return stored(fmt::format("SELECT count(*) FROM commands WHERE id = '{}'", id)) == 1;
  };
  // The backlog holds 83 of these, and drops the oldest quarter when it is full. As many again may
  // have been in the write that hung.
  for (int id = 200 - 62; id < 200; ++id) EXPECT_TRUE(is_stored(id)) << id;
  EXPECT_LE(stored("SELECT count(*) FROM commands"), 1 + 2 * 83);
  for (const auto& [id, written] : logged) EXPECT_TRUE(is_stored(id) || !written) << id;
}

TEST_F(Writing, NoCallbackRunsOnceTheStoreIsGone) {
  bool called = false;
  store->append(changed("a", "power", "ON"));
  store->commit([&](bool) { called = true; });
  store->query({}, {}, [&](const v1::Answer&) { called = true; });
  open();
  EXPECT_FALSE(called);
  EXPECT_EQ(announcements, 0);
}

}  // namespace
}  // namespace panelfleet::storage
