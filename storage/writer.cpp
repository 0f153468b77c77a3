#include "storage/writer.hpp"

#include <algorithm>
#include <future>

#include "core/log.hpp"

namespace panelfleet::storage {
namespace {

// Lets a burst of events share a write.
constexpr Duration batch_delay = 20ms;
constexpr Duration max_deferral = 4min;
constexpr size_t max_deferred_bytes = size_t{2} << 20;
constexpr Duration heartbeat_interval = 5min;
constexpr Duration stuck_after = 5s;

constexpr Duration compaction_interval = 10min;
constexpr Duration pause_between_steps = 50ms;

// How closely a jump of the clock is located.
constexpr Duration tick_interval = 1s;

Instant machine_now() { return std::chrono::steady_clock::now(); }

void notify_flushed(std::vector<Writer::FlushCallback>& waiters, bool written) {
  for (Writer::FlushCallback& done : std::exchange(waiters, {})) done(written);
}

void log_losses(const WriteBatch::Losses& losses) {
  if (!losses.any()) return;
  log::warning(
      "lost because the database could not be written in time: {} events, {} logged commands{}",
      losses.events, losses.commands, losses.samples ? " and some samples" : "");
}

}  // namespace

Writer::Writer(Store::Options options, std::string epoch)
    : options_(std::move(options)),
      connection_(options_.file, std::move(epoch)),
      run_log_(options_.now()),
      compact_at_(options_.now().steady + std::min(compaction_interval, options_.keep)),
      thread_([this] { run(); }) {}

Writer::~Writer() {
  {
    const Lock lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Writer::add(const std::function<void(WriteBatch&)>& addition) {
  const Lock lock(mutex_);
  addition(backlog_);
  if (!deferred_since_ && (backlog_.sample_bytes() > 0 || backlog_.published_seq() > 0)) {
    deferred_since_ = options_.now().steady;
  }
  if (!write_at_ &&
      (backlog_.needs_prompt_write() || backlog_.sample_bytes() > max_deferred_bytes)) {
    write_at_ = machine_now() + batch_delay;
    wake_.notify_one();
  }
}

void Writer::flush(bool with_samples, FlushCallback done) {
  Lock lock(mutex_);
  if (fault_) {
    done(false);
    return;
  }
  waiting_.push_back(std::move(done));
  samples_wanted_ |= with_samples;
  lock.unlock();
  wake_.notify_one();
}

CommandRows Writer::unwritten(const std::string& id) {
  const Lock lock(mutex_);
  CommandRows known;
  for (const WriteBatch* batch : {&backlog_, &in_flight_}) {
    const auto entry = batch->commands().find(id);
    if (entry == batch->commands().end() || known.record) continue;
    known.record = entry->second.record;
    known.results.insert(entry->second.results.begin(), entry->second.results.end());
  }
  return known;
}

std::vector<Interval> Writer::runs() {
  const Lock lock(mutex_);
  tick();
  return run_log_.runs();
}

void Writer::report_corruption(DatabaseFault fault) {
  const Lock lock(mutex_);
  begin_fault(std::move(fault));
}

void Writer::run() {
  Lock lock(mutex_);
  while (!stopping_ && !corrupt()) {
    const ClockReading now = tick();
    const bool slow = !fault_ && deferred_write_due(now.steady);
    if (slow || !waiting_.empty() || write_at_.value_or(Instant::max()) <= machine_now()) {
      write(lock, slow || fault_);
    } else if (compaction_due(now.steady) && next_step_at_ <= machine_now()) {
      compact(lock, now);
    } else {
      const Instant next =
          compaction_due(now.steady) ? next_step_at_ : machine_now() + tick_interval;
      wake_.wait_until(lock, std::min(next, write_at_.value_or(next)));
    }
  }
  if (!corrupt()) write(lock, true);
  if (corrupt()) connection_.database().leave_untouched();
  if (fault_ && stopping_) {
    log::warning("stopping with {} events unwritten, since the database cannot be written",
                 backlog_.events().size() + backlog_.losses().events);
  }
}

ClockReading Writer::tick() {
  const ClockReading now = options_.now();
  run_log_.extend(now);
  return now;
}

bool Writer::deferred_write_due(Instant now) const {
  return !last_write_at_ || now - *last_write_at_ >= heartbeat_interval ||
         (deferred_since_ && now - *deferred_since_ >= max_deferral) ||
         backlog_.sample_bytes() > max_deferred_bytes;
}

bool Writer::compaction_due(Instant now) const { return !fault_ && now >= compact_at_; }

void Writer::write(Lock& lock, bool everything) {
  const bool with_samples = std::exchange(samples_wanted_, false) || everything;
  write_at_.reset();
  flushes_in_flight_ = std::exchange(waiting_, {});
  const bool needed =
      everything || backlog_.needs_prompt_write() || (with_samples && backlog_.sample_bytes() > 0);
  if (!needed) {
    notify_flushed(flushes_in_flight_, true);
    return;
  }

  const Instant now = tick().steady;
  const std::vector<Interval> runs = run_log_.runs();
  in_flight_ = backlog_.take(with_samples);
  if (backlog_.sample_bytes() == 0) deferred_since_.reset();
  auto fault = run_on_disk_thread(lock, [&] { connection_.write(in_flight_, runs); });
  WriteBatch batch = std::exchange(in_flight_, WriteBatch());
  if (fault) {
    backlog_.put_back(std::move(batch));
    write_at_ = machine_now() + retry_pause_.next();
    begin_fault(std::move(*fault));
    return;
  }

  last_write_at_ = now;
  run_log_.saved(runs.size());
  // A flood can outrun even a sound disk.
  notify_flushed(flushes_in_flight_, batch.losses().events == 0 && batch.losses().commands == 0);
  log_losses(batch.losses());
  // During a fault the outbox may have been unreadable too.
  if (!batch.events().empty() || fault_) options_.on_events_stored();
  end_fault();
}

void Writer::compact(Lock& lock, ClockReading now) {
  bool worked = false;
  auto fault =
      run_on_disk_thread(lock, [&] { worked = connection_.compact(now.wall, options_.keep); });
  next_step_at_ = machine_now() + pause_between_steps;
  if (fault || !worked) compact_at_ = now.steady + std::min(compaction_interval, options_.keep);
  if (fault) begin_fault(std::move(*fault));
  // Only a write that works ends a fault.
  if (fault_) write_at_ = machine_now() + retry_pause_.next();
}

std::optional<DatabaseFault> Writer::run_on_disk_thread(Lock& lock,
                                                        const std::function<void()>& work) {
  std::packaged_task<std::optional<DatabaseFault>()> task([&]() -> std::optional<DatabaseFault> {
    try {
      work();
      return std::nullopt;
    } catch (const std::exception& error) {
      return classify_fault(error, options_.file);
    }
  });
  auto outcome = task.get_future();
  lock.unlock();
  disk_.post(std::move(task));
  if (outcome.wait_for(stuck_after) == std::future_status::timeout) {
    const Lock while_reporting(mutex_);
    begin_fault({.kind = DatabaseFault::Kind::disk,
                 .message = fmt::format("the disk of the database {} is stuck (a write has taken "
                                        "more than {}); check the disk",
                                        options_.file.string(), format_duration(stuck_after))});
  }
  outcome.wait();
  lock.lock();
  return outcome.get();
}

void Writer::begin_fault(DatabaseFault fault) {
  if (!fault_ || (fault.kind == DatabaseFault::Kind::corrupt && !corrupt())) {
    options_.on_fault(fault.message);
    fault_ = std::move(fault);
  }
  notify_flushed(flushes_in_flight_, false);
  notify_flushed(waiting_, false);
}

void Writer::end_fault() {
  if (!fault_ || corrupt()) return;
  fault_.reset();
  retry_pause_.reset();
  options_.on_fault("");
}

}  // namespace panelfleet::storage
