#include "storage/fixture.hpp"

#include <stdexcept>

#include "core/json.hpp"
#include "storage/usage.hpp"

namespace panelfleet::storage {

StoreFixture::~StoreFixture() {
  Disk::hang(false);
  store.reset();
}

Expected<std::unique_ptr<Store>> StoreFixture::try_open() {
  const auto post = [this](std::function<void()> job) {
    const std::scoped_lock lock(mutex_);
    jobs_.push_back(std::move(job));
    posted_.notify_one();
  };
  return Store::open({.file = file,
                      .keep = keep,
                      .post = post,
                      .on_events_stored = [this] { ++announcements; },
                      .on_fault = [this](std::string why) { faults.push_back(std::move(why)); },
                      .now = [this] { return moment(); }});
}

Snapshot StoreFixture::open() {
  store.reset();
  auto opened = try_open();
  if (!opened) throw std::runtime_error(opened.error());
  store = std::move(*opened);
  commit();
  return store->take_snapshot();
}

void StoreFixture::wait_until(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + 60s;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) throw std::runtime_error("timed out");
    std::unique_lock lock(mutex_);
    if (!posted_.wait_for(lock, 10ms, [this] { return !jobs_.empty(); })) continue;
    const auto job = std::move(jobs_.front());
    jobs_.pop_front();
    lock.unlock();
    job();
  }
}

bool StoreFixture::commit() {
  return await<bool>([&](const auto& done) { store->commit(done); });
}

v1::Answer StoreFixture::ask(std::string_view json, std::vector<std::string> tagged) {
  v1::Query query;
  if (const auto parsed = from_json(json, query); !parsed) throw std::runtime_error(parsed.error());
  return await<v1::Answer>([&](const auto& done) { store->query(query, tagged, done); });
}

std::vector<v1::Result> StoreFixture::results_of(const std::string& id) {
  return await<std::vector<v1::Result>>([&](const auto& done) { store->read_results(id, done); });
}

void StoreFixture::pass(Duration span) {
  std::unique_lock lock(mutex_);
  moment_.wall += span;
  moment_.steady += span;
  lock.unlock();
  if (store) commit();
}

void StoreFixture::happens(const std::string& name, std::string_view value, Duration lasting) {
  store->append(changed("a", name, value, now()));
  pass(lasting);
}

void StoreFixture::run_without_compacting(Duration span) {
  store.reset();
  Database database(file, Database::Access::write);
  write_runs(database, {{.from = now(), .to = now() + span}});
  pass(span);
}

void StoreFixture::set_clock(WallTime time) {
  std::unique_lock lock(mutex_);
  moment_.wall = time;
  lock.unlock();
  if (store) commit();
}

int StoreFixture::compact() {
  store.reset();
  int steps = 0;
  for (WriteConnection connection(file, ""); connection.compact(now(), keep);) ++steps;
  open();
  return steps;
}

int64_t StoreFixture::stored(const std::string& sql) const {
  return Database(file, Database::Access::read).integer(sql).value_or(-1);
}

ClockReading StoreFixture::moment() const {
  const std::scoped_lock lock(mutex_);
  return moment_;
}

}  // namespace panelfleet::storage
