#pragma once

#include <gmock/gmock.h>

#include <stdexcept>

#include "core/log.hpp"
#include "loop/loop.hpp"
#include "storage/database.hpp"
#include "storage/store.hpp"
#include "support/parsed.hpp"
#include "support/temporary_folder.hpp"

namespace panelfleet::site {

using ::testing::AllOf;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using testing::parsed;
using ::testing::SizeIs;
using ::testing::StartsWith;

// Stands where the broker would: it keeps what is published, and acknowledges when it is told to.
template <class Message>
class Recipient {
 public:
  auto callback() {
    return [this](Message message, std::function<void()> delivered) {
      messages.push_back(std::move(message));
      if (delivered) unacknowledged_.push_back(std::move(delivered));
    };
  }

  // The oldest first.
  void acknowledge(size_t count) {
    for (; count > 0; --count) {
      const auto delivered = std::move(unacknowledged_.at(0));
      unacknowledged_.erase(unacknowledged_.begin());
      delivered();
    }
  }

  std::vector<Message> messages;

 private:
  std::vector<std::function<void()>> unacknowledged_;
};

// A store on a real file, and the loop that runs its callbacks.
class StoreFixture : public ::testing::Test {
 public:
  StoreFixture() { log::start(log::Level::error); }

 protected:
  // Closes the store first if it is open.
  storage::Snapshot open_store() {
    store.reset();
    store = storage::Store::open({.file = folder / "site.db",
                                  .keep = std::chrono::days(400),
                                  .post = std::bind_front(&Loop::post, &loop)})
                .value();
    return store->take_snapshot();
  }

  void run_until(const std::function<bool()>& condition) {
    const Instant deadline = loop.now() + 60s;
    Timer tick(loop);
    while (!condition()) {
      if (loop.now() > deadline) throw std::runtime_error("timed out");
      tick.after(1ms, [this] { loop.stop(); });
      loop.run();
    }
  }

  // Returns once the writes and the reads that were begun so far have ended.
  void wait_for_store() {
    int ended = 0;
    store->commit([&](bool) { ++ended; });
    store->read_outbox(0, 1, [&](const auto&) { ++ended; });
    run_until([&] { return ended == 2; });
  }

  // Counts rows as another program would see them on disk.
  int64_t rows_in(const std::string& table) const {
    storage::Database database(folder / "site.db", storage::Database::Access::read);
    return database.integer("SELECT count(*) FROM " + table).value();
  }

  // Every write fails for as long as the result lives.
  std::unique_ptr<storage::Database> lock_database() {
    wait_for_store();
    auto other =
        std::make_unique<storage::Database>(folder / "site.db", storage::Database::Access::write);
    other->run("BEGIN IMMEDIATE");
    return other;
  }

  testing::TemporaryFolder folder;
  Loop loop;
  std::unique_ptr<storage::Store> store;
};

}  // namespace panelfleet::site
