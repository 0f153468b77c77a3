#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/expected.hpp"
#include "panelfleet/v1/health.pb.h"
#include "panelfleet/v1/policy.pb.h"
#include "panelfleet/v1/progress.pb.h"
#include "panelfleet/v1/query.pb.h"
#include "panelfleet/v1/record.pb.h"
#include "storage/coverage.hpp"

namespace panelfleet::storage {

// A logged command whose results have not all reached the broker.
struct OpenCommand {
  v1::CommandRecord record;
  std::vector<v1::Result> results;
};

// Enough of a command to recognise its repeat.
struct SeenCommand {
  std::string id;
  uint64_t fingerprint;
  WallTime received_at;
};

// What an agent starts from.
struct Snapshot {
  std::vector<v1::PanelRecord> panels;
  std::vector<v1::ScheduleRecord> schedules;
  std::vector<v1::Policy> policies;
  std::vector<v1::ScheduleProgress> progress;
  std::vector<v1::Panel> inventory;  // The last good one.
  std::vector<v1::Health::IdChange> id_changes;
  std::vector<OpenCommand> open_commands;    // Oldest first.
  std::vector<SeenCommand> recent_commands;  // Those of the last hour, oldest first.
  uint64_t published_seq = 0;
  std::string epoch;
};

// One site's database. No call waits for the disk: writes are batched on one thread, and queries
// run on another. While the disk fails, writes wait in a bounded backlog and are retried.
class Store {
  struct Impl;

 public:
  struct Options {
    std::filesystem::path file;
    Duration keep;
    // Runs a job on the owner's thread. Every callback goes through it, and none runs once the
    // store has been destroyed.
    std::function<void(std::function<void()>)> post;
    // New events are in the outbox.
    std::function<void()> on_events_stored;
    // Writing has begun to fail, for this reason, or works again if it is empty.
    std::function<void(std::string)> on_fault;
    // Any thread may call it.
    std::function<ClockReading()> now = ClockReading::now;
  };

  // Creates or migrates the file. One that is corrupt, from a newer version or held by another
  // agent is refused untouched, with cause and remedy.
  static Expected<std::unique_ptr<Store>> open(Options options);

  explicit Store(std::unique_ptr<Impl> impl);
  // Writes what is waiting, if the disk allows.
  ~Store();

  // What the database held when it was opened. Call it once.
  Snapshot take_snapshot();

  void save(const v1::PanelRecord& panel);
  void save(const v1::ScheduleRecord& schedule);
  void save(const v1::ScheduleProgress& progress);
  void save(const v1::Policy& policy);
  void save(const v1::Panel& row);
  void save(const v1::Health::IdChange& change);
  void delete_inventory_row(const std::string& id);
  void delete_id_change(const std::string& new_id);
  void delete_schedule(const std::string& name);
  void delete_policy(const std::string& name);

  // The store gives the event its `epoch` and `seq`.
  void append(v1::Event event);
  void append(v1::Sample sample);
  void append(const v1::WantedChange& change);

  void log_command(const v1::CommandRecord& command);
  void log_result(const v1::Result& result);
  // Every result of the command has reached the broker.
  void close_command(const std::string& id);

  // Calls `done(true)` once all earlier writes are on disk, or `done(false)` if they failed or the
  // disk has hung for five seconds. Samples and `mark_published` are not waited for.
  void commit(std::function<void(bool)> done);

  // The results logged so far for the latest command with this id, written or not.
  void read_results(std::string id, std::function<void(std::vector<v1::Result>)> done);

  // Only an empty page means that the outbox is drained: large events make a page short.
  void read_outbox(uint64_t after_seq, size_t limit,
                   std::function<void(std::vector<v1::Event>)> done);
  void mark_published(uint64_t seq);

  // `tagged` holds the panels that the query's tag stands for, if it has one.
  void query(v1::Query query, std::vector<std::string> tagged,
             std::function<void(v1::Answer)> done);

 private:
  std::unique_ptr<Impl> impl_;
};

}  // namespace panelfleet::storage
