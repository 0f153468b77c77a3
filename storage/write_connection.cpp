#include "storage/write_connection.hpp"

#include <algorithm>

#include "storage/commands.hpp"
#include "storage/events.hpp"
#include "storage/records.hpp"
#include "storage/samples.hpp"
#include "storage/usage.hpp"

namespace panelfleet::storage {
namespace {

constexpr Duration keep_readings = std::chrono::days(2);
constexpr Duration keep_closed_commands = std::chrono::days(3);

// Debian builds SQLite to overwrite what is deleted, which would double the wear of pruning.
constexpr const char* writer_setup = R"sql(
  PRAGMA journal_mode = WAL;
  PRAGMA journal_size_limit = 8388608;
  PRAGMA foreign_keys = ON;
  PRAGMA secure_delete = OFF;
  PRAGMA temp_store = MEMORY;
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
    write_samples(database_, batch);
  });
}

bool WriteConnection::compact(WallTime now, Duration keep) {
  if (now < earliest_plausible_time) return false;
  const WallTime cutoff = now - keep;
  bool worked = false;
  set_durable(false);
  database_.transaction([&] {
    worked = prune_events(database_, cutoff, now) || prune_switches(database_, cutoff) ||
             prune_samples(database_, cutoff) ||
             prune_commands(database_, true, now - keep_closed_commands) ||
             prune_commands(database_, false, now - std::max(keep, keep_closed_commands)) ||
             roll_up_samples(database_, now - keep_readings);
  });
  return worked;
}

void WriteConnection::set_durable(bool durable) {
  database_.run_script(durable ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
}

}  // namespace panelfleet::storage
