#include "storage/backup.hpp"
#include "storage/fixture.hpp"
#include "storage/schema.hpp"

namespace panelfleet::storage {
namespace {

class Opening : public StoreFixture {
 protected:
  void make_history() {
    open();
    for (int i = 0; i < 2000; ++i) store->append(changed("a", "volume", std::to_string(i)));
    store.reset();
  }

  void overwrite(std::streamoff offset, size_t size) {
    std::fstream(file).seekp(offset) << std::string(size, '\xee');
  }

  std::string refusal_leaving_bytes() {
    const std::string before = contents(file);
    const auto opened = try_open();
    EXPECT_TRUE(contents(file) == before);
    return opened ? "it was opened" : opened.error();
  }
};

TEST_F(Opening, CreatesAMarkedFileInWalModeWithItsFolder) {
  file = folder / "new" / "site.db";
  EXPECT_THAT(open().panels, IsEmpty());
  EXPECT_EQ(stored("PRAGMA application_id"), application_id);
  EXPECT_EQ(stored("PRAGMA user_version"), migrations().size());
  EXPECT_EQ(stored("SELECT journal_mode = 'wal' FROM pragma_journal_mode"), 1);
}

TEST_F(Opening, LeavesOneFileBehind) {
  open();
  ask(R"({"events":{}})");
  store.reset();
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

TEST_F(Opening, RefusesANewerFormat) {
  make_history();
  Database(file, Database::Access::write).run("PRAGMA user_version = 99");
  EXPECT_THAT(refusal_leaving_bytes(), HasSubstr("newer version of Panelfleet (format 99"));
}

TEST_F(Opening, RefusesANewerFormatThatIsOnlyInTheLog) {
  make_history();
  {
    Database crashed(file, Database::Access::write);
    crashed.run("PRAGMA user_version = 99");
    crashed.leave_untouched();
  }
  const std::string log = contents(file.string() + "-wal");
  ASSERT_FALSE(log.empty());
  EXPECT_THAT(refusal_leaving_bytes(), HasSubstr("newer version"));
  EXPECT_TRUE(contents(file.string() + "-wal") == log);
}

TEST_F(Opening, RefusesOtherFiles) {
  std::ofstream(file).flush();
  Database(file, Database::Access::write).run("CREATE TABLE recipes (name)");
  EXPECT_THAT(refusal_leaving_bytes(), HasSubstr("another program's database"));
  std::ofstream(file) << "id,profile,address\n";
  EXPECT_THAT(refusal_leaving_bytes(), HasSubstr("is not a database"));
  file = folder.path();
  EXPECT_THAT(try_open().error(), HasSubstr("cannot be opened"));
}

TEST_F(Opening, RefusesDamagedPagesAndACutFile) {
  make_history();
  const auto size = std::filesystem::file_size(file);
  overwrite(static_cast<std::streamoff>(size) - 8192, 8192);
  EXPECT_THAT(refusal_leaving_bytes(), AllOf(HasSubstr("is corrupt"), HasSubstr("backup")));
  std::filesystem::resize_file(file, size / 2);
  EXPECT_THAT(refusal_leaving_bytes(), HasSubstr("is corrupt"));
}

TEST_F(Opening, RefusesWhatAnotherAgentHoldsUnderAnyName) {
  open();
  std::filesystem::create_symlink(file, folder / "alias.db");
  file = folder / "alias.db";
  EXPECT_THAT(refusal_leaving_bytes(), HasSubstr("in use by another agent"));
  store.reset();
  EXPECT_TRUE(try_open());
}

TEST_F(Opening, DamageFoundLaterIsAFaultAndEndsAllWriting) {
  make_history();
  const int64_t root = stored("SELECT rootpage FROM sqlite_schema WHERE name = 'events'");
  open();
  overwrite((root - 1) * stored("PRAGMA page_size"), 100);
  const std::string damaged = contents(file);

  EXPECT_THAT(ask(R"({"events":{}})").error(), HasSubstr("is corrupt"));
  store->append(changed("a", "power", "ON"));
  EXPECT_FALSE(commit());
  EXPECT_THAT(faults, ElementsAre(HasSubstr("is corrupt")));
  store.reset();
  EXPECT_TRUE(contents(file) == damaged);
}

TEST_F(Opening, StartsOnAFullDiskAndRecordsOnceThereIsRoom) {
  open();
  v1::PanelRecord panel;
  panel.set_panel("a");
  store->save(panel);
  store.reset();

  Disk::error = ENOSPC;
  EXPECT_EQ(open().panels.size(), 1);
  store->append(changed("a", "power", "ON"));
  EXPECT_FALSE(commit());
  Disk::error = 0;
  wait_until([&] { return faults.size() == 2; });
  EXPECT_THAT(seqs(ask(R"({"events":{}})")), ElementsAre(1));
}

TEST_F(Opening, StartsOnALockedDatabase) {
  make_history();
  Database other(file, Database::Access::write);
  other.run("BEGIN EXCLUSIVE");
  open();
  EXPECT_THAT(faults, ElementsAre(HasSubstr("is locked")));
  EXPECT_EQ(ask(R"({"events":{}})").events_size(), 1000);
}

TEST_F(Opening, MigratesStepByStepAndAllOrNothing) {
  make_history();
  std::vector<std::string_view> steps(migrations().begin(), migrations().end());
  const size_t today = steps.size();
  steps.emplace_back("ALTER TABLE events ADD COLUMN note DEFAULT 7");
  steps.emplace_back("UPDATE no_such_table SET x = 1");
  Database database(file, Database::Access::write);
  EXPECT_THAT([&] { migrate(database, today, steps); },
              ::testing::ThrowsMessage<std::exception>(HasSubstr("no_such_table")));
  EXPECT_EQ(read_format(database, steps), today);

  steps.back() = "UPDATE events SET note = note + 1";
  migrate(database, today, steps);
  EXPECT_EQ(read_format(database, steps), today + 2);
  EXPECT_EQ(stored("SELECT sum(note) FROM events"), 2000 * 8);
  const auto too_new = read_format(database);
  ASSERT_FALSE(too_new);
  EXPECT_THAT(too_new.error(), HasSubstr("newer version"));
}

TEST_F(Opening, KeepsItsEpochUntilItIsRestored) {
  make_history();
  open();
  const std::string epoch = ask(R"({"events":{}})").epoch();
  open();
  EXPECT_EQ(ask(R"({"events":{}})").epoch(), epoch);

  store.reset();
  ASSERT_EQ(back_up(file, folder / "copy.db", false), Expected<>());
  file = folder / "copy.db";
  open();
  const v1::Answer restored = ask(R"({"events":{"after_seq":1999}})");
  EXPECT_NE(restored.epoch(), epoch);
  EXPECT_EQ(restored.events(0).epoch(), restored.epoch());
  open();
  EXPECT_EQ(ask(R"({"events":{}})").epoch(), restored.epoch());
}

}  // namespace
}  // namespace panelfleet::storage
