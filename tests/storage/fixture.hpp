#pragma once

#include <gmock/gmock.h>

#include <condition_variable>
#include <deque>
#include <fstream>
#include <mutex>
#include <sstream>

#include "core/text.hpp"
#include "core/value.hpp"
#include "storage/disk.hpp"
#include "storage/store.hpp"
#include "storage/write_connection.hpp"
#include "support/fake_clock.hpp"
#include "support/temporary_folder.hpp"

namespace panelfleet::storage {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

inline constexpr WallTime monday = testing::FakeClock::monday;
inline constexpr Duration day = 24h;

inline v1::Event changed(const std::string& panel, const std::string& name, std::string_view value,
                         WallTime at = monday) {
  v1::Event event;
  *event.mutable_at() = to_timestamp(at);
  event.set_panel(panel);
  event.set_kind(v1::Event::CHANGED);
  event.set_name(name);
  if (!value.empty()) *event.mutable_value() = text_value(value);
  return event;
}

inline v1::Sample reading(const std::string& panel, WallTime at, std::vector<int> temperatures) {
  v1::Sample sample;
  sample.set_panel(panel);
  *sample.mutable_at() = to_timestamp(at);
  sample.mutable_temperatures_c()->Add(temperatures.begin(), temperatures.end());
  return sample;
}

inline v1::CommandRecord command(const std::string& id, WallTime at = monday) {
  v1::CommandRecord record;
  record.mutable_command()->set_id(id);
  *record.mutable_received_at() = to_timestamp(at);
  record.set_fingerprint(0xfedcba9876543210);
  return record;
}

inline v1::Result result(const std::string& id, const std::string& panel) {
  v1::Result result;
  result.set_id(id);
  result.set_panel(panel);
  return result;
}

inline std::vector<uint64_t> seqs(const v1::Answer& answer) {
  std::vector<uint64_t> numbers;
  for (const v1::Event& event : answer.events()) numbers.push_back(event.seq());
  return numbers;
}

inline std::string contents(const std::filesystem::path& file) {
  std::ostringstream bytes;
  bytes << std::ifstream(file).rdbuf();
  return bytes.str();
}

// A store on a real file, whose owner's thread is the test and whose clock the test turns.
class StoreFixture : public ::testing::Test {
 public:
  ~StoreFixture() override;

 protected:
  Expected<std::unique_ptr<Store>> try_open();
  // Closes the store if it is open.
  Snapshot open();

  // Runs the store's callbacks until `condition` holds.
  void wait_until(const std::function<bool()>& condition);

  // Starts something with a callback, and returns what that is given.
  template <class T>
  T await(const std::function<void(std::function<void(T)>)>& start) {
    std::optional<T> given;
    start([&](T value) { given = std::move(value); });
    wait_until([&] { return given.has_value(); });
    return std::move(*given);
  }

  bool commit();
  v1::Answer ask(std::string_view json, std::vector<std::string> tagged = {});
  std::vector<v1::Result> results_of(const std::string& id);

  // Lets time pass, and the store notice.
  void pass(Duration span);
  // Records a change of the panel `a`, and lets it last.
  void happens(const std::string& name, std::string_view value, Duration lasting = {});
  // Closes the store, and lets time pass as if an agent had run and never compacted.
  void run_without_compacting(Duration span);
  void set_clock(WallTime time);
  WallTime now() const { return moment().wall; }

  // Does all the upkeep that is due at once, and returns the number of steps.
  int compact();
  int64_t stored(const std::string& sql) const;

  Disk disk;
  testing::TemporaryFolder folder;
  std::filesystem::path file = folder / "site.db";
  Duration keep = 400 * day;
  std::vector<std::string> faults;
  int announcements = 0;
  std::unique_ptr<Store> store;

 private:
  ClockReading moment() const;

  mutable std::mutex mutex_;
  std::condition_variable posted_;
  std::deque<std::function<void()>> jobs_;
  ClockReading moment_{.wall = monday};
};

}  // namespace panelfleet::storage
