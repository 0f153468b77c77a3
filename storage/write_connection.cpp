#include "storage/write_connection.hpp"

#include <algorithm>

#include "storage/commands.hpp"
#include "storage/events.hpp"
#include "storage/records.hpp"
#include "storage/samples.hpp"
#include "storage/usage.hpp"
#include "storage/wanted.hpp"

namespace panelfleet::storage {
namespace {

constexpr Duration keep_readings = std::chrono::days(2);
constexpr Duration keep_closed_commands = std::chrono::days(3);
constexpr WallTime before_any_date(-Duration(1LL << 50));

// Debian builds SQLite to overwrite what is deleted, which would double the wear of pruning. Its
// own cache is kept to 512 KiB, since the kernel has the pages too.
constexpr const char* writer_setup = R"sql(
  PRAGMA journal_mode = WAL;
  PRAGMA journal_size_limit = 8388608;
  PRAGMA foreign_keys = ON;
  PRAGMA secure_delete = OFF;
  PRAGMA temp_store = MEMORY;
  PRAGMA cache_size = -512;
)sql";

}  // namespace

WriteConnection::WriteConnection(std::filesystem::path file, std::string epoch)
    : database_(std::move(file), Database::Access::write, writer_setup), epoch_(std::move(epoch)) {}

void WriteConnection::write(const WriteBatch& batch, const std::vector<Interval>& runs) {
  set_durable(batch.durable());
  database_.transaction([&] {
    database_.run("UPDATE site SET epoch = ?, published_seq = max(published_seq, ?)",
                  {epoch_, static_cast<int64_t>(batch.published_seq())});
    write_runs(database_, runs);
    write_records(database_, batch);
    write_commands(database_, batch);
    write_events(database_, batch);
    write_wanted(database_, batch);
    write_samples(database_, batch);
  });
}

// Age is the time that agents have run since, which no wrong clock can make longer.
bool WriteConnection::compact(WallTime now, Duration keep) {
  bool worked = false;
  set_durable(false);
  database_.transaction([&] {
    const Coverage ran(read_runs(database_), WallTime::min());
    const auto last = [&](Duration age) {
      return Interval{.from = ran.back_from(now, age).value_or(before_any_date), .to = now};
    };
    const Interval history = last(keep);
    const Interval longest = last(std::max(keep, keep_closed_commands));
    worked = prune_events(database_, history) || prune_switches(database_, history.from) ||
             prune_samples(database_, history) ||
             prune_commands(database_, true, last(keep_closed_commands)) ||
             prune_commands(database_, false, longest) ||
             roll_up_samples(database_, last(keep_readings)) ||
             prune_wanted(database_, history.from) || prune_runs(database_, longest.from);
  });
  return worked;
}

void WriteConnection::set_durable(bool durable) {
  database_.run_script(durable ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
}

}  // namespace panelfleet::storage
