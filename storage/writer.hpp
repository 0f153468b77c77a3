#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "core/backoff.hpp"
#include "loop/worker_thread.hpp"
#include "storage/store.hpp"
#include "storage/write_connection.hpp"

namespace panelfleet::storage {

// Decides when the backlog is written and when the database is compacted. One thread decides and
// another waits for the disk, so that a disk that hangs is noticed. Any thread may call it.
class Writer {
 public:
  using FlushCallback = std::function<void(bool)>;

  // Callbacks, those in `options` too, run on any thread under a lock: they may only pass work on.
  Writer(Store::Options options, std::string epoch);
  // Writes what is waiting, if the disk allows.
  ~Writer();

  // Lets `addition` add to the backlog.
  void add(const std::function<void(WriteBatch&)>& addition);
  // Says whether what was added so far has been written.
  void flush(bool with_samples, FlushCallback done);

  // What is known of a command and may not be on disk yet.
  CommandRows unwritten(const std::string& id);
  // This agent's latest runs, up to now.
  std::vector<Interval> runs();

  // Ends all writing, so that the file is kept as it is.
  void report_corruption(DatabaseFault fault);

 private:
  using Lock = std::unique_lock<std::mutex>;

  void run();
  ClockReading tick();
  bool deferred_write_due(Instant now) const;
  bool compaction_due(Instant now) const;
  void write(Lock& lock, bool everything);
  void compact(Lock& lock, ClockReading now);
  std::optional<DatabaseFault> run_on_disk_thread(Lock& lock, const std::function<void()>& work);
  void begin_fault(DatabaseFault fault);
  void end_fault();
  bool corrupt() const { return fault_ && fault_->kind == DatabaseFault::Kind::corrupt; }

  Store::Options options_;
  WriteConnection connection_;

  std::mutex mutex_;
  std::condition_variable wake_;
  WriteBatch backlog_;
  WriteBatch in_flight_;
  std::vector<FlushCallback> waiting_;
  std::vector<FlushCallback> flushes_in_flight_;
  bool samples_wanted_ = false;
  bool stopping_ = false;
  RunLog run_log_;
  std::optional<DatabaseFault> fault_;
  Backoff retry_pause_{250ms, 2s};

  // Short pauses go by the machine's clock. The first write marks the start of the run.
  std::optional<Instant> write_at_ = Instant();
  Instant next_step_at_;
  // Long ones go by `Options::now`.
  std::optional<Instant> deferred_since_;
  std::optional<Instant> last_write_at_;
  Instant compact_at_;

  WorkerThread disk_;
  std::thread thread_;
};

}  // namespace panelfleet::storage
