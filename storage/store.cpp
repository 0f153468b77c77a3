#include "storage/store.hpp"

#include <csignal>
#include <utility>

#include "storage/commands.hpp"
#include "storage/events.hpp"
#include "storage/opening.hpp"
#include "storage/queries.hpp"
#include "storage/records.hpp"
#include "storage/writer.hpp"

namespace panelfleet::storage {
namespace {

constexpr size_t max_waiting_queries = 64;

std::vector<v1::Result> parse_results(const std::map<std::string, std::string>& bodies) {
  std::vector<v1::Result> results;
  for (const auto& [panel, body] : bodies) {
    if (!results.emplace_back().ParseFromString(body)) results.pop_back();
  }
  return results;
}

}  // namespace

struct Store::Impl {
  // A connection, and the thread that uses it.
  struct Reader {
    explicit Reader(const std::filesystem::path& file)
        : database(file, Database::Access::read, "PRAGMA temp_store = MEMORY") {}

    Database database;
    WorkerThread worker;
  };

  Impl(Options given, OpenedDatabase database)
      : options(std::move(given)),
        opened(std::move(database)),
        lookups(std::in_place, options.file),
        queries(std::in_place, options.file),
        writer(writer_options(), opened.epoch) {}

  // The readers go first, since only the last connection can fold the log into the file.
  ~Impl() {
    alive.reset();
    lookups.reset();
    queries.reset();
  }

  // Makes a function that any thread may call once, to have `done` called on the owner's.
  template <class... Args>
  auto deliver(std::function<void(Args...)> done) {
    return
        [post = &options.post, alive = weak_alive, done = std::move(done)](Args... args) mutable {
          (*post)([alive, done = std::move(done), ... args = std::move(args)]() mutable {
            if (!alive.expired() && done) done(std::move(args)...);
          });
        };
  }

  Options writer_options() {
    Options relayed = options;
    relayed.on_events_stored = [this] { deliver(options.on_events_stored)(); };
    relayed.on_fault = [this](std::string why) { deliver(options.on_fault)(std::move(why)); };
    return relayed;
  }

  void save(std::string_view kind, const std::string& name, const google::protobuf::Message& body) {
    writer.add([&](WriteBatch& batch) { batch.put({kind, name}, body.SerializeAsString()); });
  }

  void erase(std::string_view kind, const std::string& name) {
    writer.add([&](WriteBatch& batch) { batch.put({kind, name}, {}); });
  }

  // Runs a read, and tells the writer if it meets corruption.
  template <class Read>
  auto attempt(Read read) -> Expected<decltype(read())> {
    try {
      return read();
    } catch (const std::exception& error) {
      const DatabaseFault fault = classify_fault(error, options.file);
      if (fault.kind == DatabaseFault::Kind::corrupt) writer.report_corruption(fault);
      return std::unexpected(fault.message);
    }
  }

  void ask(QueryJob job, std::function<void(v1::Answer)> done) {
    queries->worker.post([this, &database = queries->database, job = std::move(job),
                          done = std::move(done)]() mutable {
      job.runs = writer.runs();
      auto found = attempt([&] { return answer(database, job); });
      done(found ? std::move(*found) : error_answer(job, found.error()));
    });
  }

  Options options;
  OpenedDatabase opened;
  std::shared_ptr<void> alive = std::make_shared<bool>();
  // Other threads copy this one, since the destructor resets `alive` while they still run.
  const std::weak_ptr<void> weak_alive = alive;
  size_t waiting_queries = 0;
  // Apart, so that a long report never holds up the outbox.
  std::optional<Reader> lookups;
  std::optional<Reader> queries;
  Writer writer;
};

Expected<std::unique_ptr<Store>> Store::open(Options options) {
  // A limit on file size is then a failed write like any other, instead of the end of the process.
  std::signal(SIGXFSZ, SIG_IGN);
  auto opened = open_database(options.file, options.now().wall);
  if (!opened) return std::unexpected(opened.error());
  return std::make_unique<Store>(std::make_unique<Impl>(std::move(options), std::move(*opened)));
}

Store::Store(std::unique_ptr<Impl> impl) : impl_(std::move(impl)) {}

Store::~Store() = default;

Snapshot Store::take_snapshot() { return std::move(impl_->opened.snapshot); }

void Store::save(const v1::PanelRecord& panel) { impl_->save(panel_kind, panel.panel(), panel); }

void Store::save(const v1::ScheduleRecord& schedule) {
  impl_->save(schedule_kind, schedule.schedule().name(), schedule);
}

void Store::save(const v1::ScheduleProgress& progress) {
  impl_->save(progress_kind, progress.panel(), progress);
}

void Store::save(const v1::Policy& policy) { impl_->save(policy_kind, policy.name(), policy); }

void Store::save(const v1::Panel& row) { impl_->save(inventory_kind, row.id(), row); }

void Store::save(const v1::Health::IdChange& change) {
  impl_->save(id_change_kind, change.new_id(), change);
}

void Store::delete_inventory_row(const std::string& id) { impl_->erase(inventory_kind, id); }

void Store::delete_id_change(const std::string& new_id) { impl_->erase(id_change_kind, new_id); }

void Store::delete_policy(const std::string& name) { impl_->erase(policy_kind, name); }

void Store::delete_schedule(const std::string& name) { impl_->erase(schedule_kind, name); }

void Store::append(v1::Event event) {
  impl_->writer.add([&](WriteBatch& batch) { batch.add(std::move(event)); });
}

void Store::append(v1::Sample sample) {
  impl_->writer.add([&](WriteBatch& batch) { batch.add(std::move(sample)); });
}

void Store::append(const v1::WantedChange& change) {
  impl_->writer.add([&](WriteBatch& batch) { batch.add(change); });
}

void Store::log_command(const v1::CommandRecord& command) {
  impl_->writer.add([&](WriteBatch& batch) { batch.add(command); });
}

void Store::log_result(const v1::Result& result) {
  impl_->writer.add([&](WriteBatch& batch) { batch.add(result); });
}

void Store::close_command(const std::string& id) {
  impl_->writer.add([&](WriteBatch& batch) { batch.close(id); });
}

void Store::mark_published(uint64_t seq) {
  impl_->writer.add([&](WriteBatch& batch) { batch.mark_published(seq); });
}

void Store::commit(std::function<void(bool)> done) {
  impl_->writer.flush(false, impl_->deliver(std::move(done)));
}

void Store::read_results(std::string id, std::function<void(std::vector<v1::Result>)> done) {
  Impl& impl = *impl_;
  CommandRows known = impl.writer.unwritten(id);
  auto reply = impl.deliver(std::move(done));
  if (known.record) {
    reply(parse_results(known.results));
    return;
  }
  impl.lookups->worker.post([&impl, &database = impl.lookups->database, id = std::move(id),
                             results = std::move(known.results),
                             reply = std::move(reply)]() mutable {
    auto stored = impl.attempt([&] { return read_result_bodies(database, id); });
    if (stored) results.merge(*stored);
    reply(parse_results(results));
  });
}

void Store::read_outbox(uint64_t after_seq, size_t limit,
                        std::function<void(std::vector<v1::Event>)> done) {
  Impl& impl = *impl_;
  impl.lookups->worker.post([&impl, &database = impl.lookups->database,
                             filter = EventFilter{.after_seq = after_seq, .limit = limit},
                             reply = impl.deliver(std::move(done))]() mutable {
    auto page = impl.attempt([&] { return read_events(database, filter, impl.opened.epoch); });
    reply(page ? std::move(page->events) : std::vector<v1::Event>());
  });
}

void Store::query(v1::Query query, std::vector<std::string> tagged,
                  std::function<void(v1::Answer)> done) {
  Impl& impl = *impl_;
  QueryJob job{.query = std::move(query), .tagged = std::move(tagged), .epoch = impl.opened.epoch};
  if (impl.waiting_queries == max_waiting_queries) {
    impl.deliver(std::move(done))(
        error_answer(job, fmt::format("the limit of {} waiting queries is reached; ask again later",
                                      max_waiting_queries)));
    return;
  }
  ++impl.waiting_queries;
  std::function<void(v1::Answer)> finish = [&impl, done = std::move(done)](v1::Answer found) {
    --impl.waiting_queries;
    done(std::move(found));
  };
  const bool needs_samples = job.query.has_samples() || job.query.has_usage();
  std::function<void(bool)> ask = [&impl, job = std::move(job),
                                   finish = std::move(finish)](bool /*written*/) mutable {
    impl.ask(std::move(job), impl.deliver(std::move(finish)));
  };
  impl.writer.flush(needs_samples, impl.deliver(std::move(ask)));
}

}  // namespace panelfleet::storage
