#include <gmock/gmock.h>
#include <google/protobuf/util/message_differencer.h>

#include <fstream>
#include <future>

#include "core/json.hpp"
#include "loop/worker_thread.hpp"
#include "release/releases.hpp"
#include "storage/store.hpp"
#include "support/temporary_folder.hpp"

namespace panelfleet::release {
namespace {

template <class Message>
std::vector<Message> read_lines(const std::filesystem::path& file) {
  std::vector<Message> messages;
  std::ifstream stream(file);
  for (std::string line; std::getline(stream, line);) {
    EXPECT_EQ(from_json(line, messages.emplace_back()), Expected<>());
  }
  EXPECT_FALSE(messages.empty()) << file;
  return messages;
}

// A copy of a release's database, opened by today's code at the time when it was made.
class ReleasedDatabase : public ::testing::TestWithParam<std::filesystem::path> {
 protected:
  void SetUp() override {
    std::filesystem::copy_file(GetParam() / "site.db", folder / "site.db");
    const auto then = to_wall_time(answers.front().events().rbegin()->at());
    auto opened = storage::Store::open(
        {.file = folder / "site.db",
         .keep = std::chrono::days(400),
         .post = [this](auto job) { owner.post(std::move(job)); },
         .now = [then] { return storage::ClockReading{.wall = then + 1min}; }});
    ASSERT_TRUE(opened) << opened.error();
    store = std::move(*opened);
  }

  void TearDown() override {
    std::packaged_task<void()> close([this] { store.reset(); });
    const auto closed = close.get_future();
    owner.post(std::move(close));
    closed.wait();
  }

  v1::Answer ask(const v1::Query& query) {
    const auto answer = std::make_shared<std::promise<v1::Answer>>();
    owner.post([this, query, answer] {
      store->query(query, {}, [answer](v1::Answer given) { answer->set_value(std::move(given)); });
    });
    return answer->get_future().get();
  }

  static bool is_format_1() { return GetParam().filename() == "0.1.0"; }

  testing::TemporaryFolder folder;
  std::vector<v1::Answer> answers = read_lines<v1::Answer>(GetParam() / "answers.jsonl");
  WorkerThread owner;
  std::unique_ptr<storage::Store> store;
};

TEST_P(ReleasedDatabase, GivesTheAnswersThatItsAgentGave) {
  const auto queries = read_lines<v1::Query>(GetParam() / "queries.jsonl");
  ASSERT_EQ(queries.size(), answers.size());
  for (size_t index = 0; index < queries.size(); ++index) {
    std::string differences;
    {
      // A newer agent may say more.
      google::protobuf::util::MessageDifferencer differencer;
      differencer.set_scope(google::protobuf::util::MessageDifferencer::PARTIAL);
      differencer.ReportDifferencesToString(&differences);
      differencer.Compare(answers[index], ask(queries[index]));
    }
    EXPECT_EQ(differences, "") << queries[index].id();
  }
}

TEST_P(ReleasedDatabase, HasNoWantedTimeThatItDidNotRecord) {
  if (!is_format_1()) GTEST_SKIP() << "later releases record it";
  v1::Query query;
  query.mutable_usage();
  const v1::Answer answer = ask(query);
  ASSERT_EQ(answer.usage_size(), 3);
  for (const v1::Usage& usage : answer.usage()) {
    EXPECT_EQ(usage.wanted().wanted_on(), 0);
    EXPECT_NEAR(
        usage.wanted().unrecorded(),
        usage.hours_on() + usage.hours_off() + usage.hours_offline() + usage.hours_unknown(), 1e-9);
  }
}

TEST_P(ReleasedDatabase, KeepsItsPanelsAndSchedules) {
  const storage::Snapshot snapshot = store->take_snapshot();
  ASSERT_EQ(snapshot.panels.size(), 3);
  EXPECT_EQ(snapshot.panels[0].panel(), "lobby");
  EXPECT_EQ(snapshot.panels[0].link(), v1::PanelState::ONLINE);
  EXPECT_EQ(snapshot.panels[0].readings().at("volume").number_value(), 33);

  ASSERT_EQ(snapshot.schedules.size(), is_format_1() ? 1 : 2);
  const v1::Schedule& schedule = snapshot.schedules[0].schedule();
  EXPECT_EQ(schedule.name(), "opening-hours");
  EXPECT_EQ(schedule.windows_size(), 1);
  EXPECT_EQ(schedule.exceptions().at(0).first(), "2099-12-24");

  ASSERT_EQ(snapshot.progress.size(), is_format_1() ? 2 : 4);
  EXPECT_EQ(snapshot.progress[0].panel(), "lobby");
  EXPECT_THAT(to_json(snapshot.progress[0]), ::testing::HasSubstr("2099-01-01T00:00:00Z"));
}

// files.test.mjs sees an agent act on the rest of format 2.
TEST_P(ReleasedDatabase, KeepsItsWantedTimeAndLastGoodInventory) {
  if (is_format_1()) GTEST_SKIP() << "it has neither";
  v1::Query query;
  query.mutable_usage()->set_panel("wall");
  EXPECT_GT(ask(query).usage().at(0).wanted().on_air(), 0);

  const storage::Snapshot snapshot = store->take_snapshot();
  ASSERT_EQ(snapshot.inventory.size(), 3);
  EXPECT_EQ(snapshot.inventory[0].id(), "lobby");
  EXPECT_EQ(snapshot.inventory[0].watts(), 120);
}

TEST_P(ReleasedDatabase, KeepsItsCommands) {
  const storage::Snapshot snapshot = store->take_snapshot();
  std::vector<std::string> ids;
  ids.reserve(snapshot.recent_commands.size());
  for (const storage::SeenCommand& command : snapshot.recent_commands) ids.push_back(command.id);
  std::vector<std::string> given{"schedule", "volume", "hold"};
  if (!is_format_1()) {
    given.insert(given.end(), {"policy", "timed-policy", "setting-hold", "silence", "maintenance",
                               "yearly-schedule"});
  }
  given.emplace_back("unfinished");
  EXPECT_EQ(ids, given);

  ASSERT_EQ(snapshot.open_commands.size(), 1);
  const auto& [record, results] = snapshot.open_commands[0];
  EXPECT_THAT(record.panels(), ::testing::ElementsAre("silent", "wall"));
  EXPECT_EQ(record.fingerprint(), snapshot.recent_commands.back().fingerprint);
  ASSERT_EQ(results.size(), 1);
  EXPECT_EQ(results[0].panel(), "wall");
  EXPECT_EQ(results[0].outcome(), v1::Result::OK);
}

INSTANTIATE_TEST_SUITE_P(Each, ReleasedDatabase, ::testing::ValuesIn(releases()));

}  // namespace
}  // namespace panelfleet::release
