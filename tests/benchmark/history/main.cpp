// Builds a year of history for 500 panels, and prints its size and how long it takes to query, as
// one line of JSON.
#include <algorithm>
#include <future>
#include <span>

#include "core/options.hpp"
#include "core/value.hpp"
#include "loop/worker_thread.hpp"
#include "storage/store.hpp"
#include "year.hpp"

namespace panelfleet::benchmark {
namespace {

using storage::Store;

constexpr int results_written = 1000;

double milliseconds_for(const std::function<void()>& work) {
  const auto began = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - began)
      .count();
}

// A store with an owner's thread, which the caller waits for.
class Session {
 public:
  explicit Session(const std::filesystem::path& file) {
    auto opened =
        Store::open({.file = file, .keep = HistoryOptions().keep, .post = [this](auto job) {
                       owner_.post(std::move(job));
                     }});
    if (!opened) throw std::runtime_error(opened.error());
    store_ = std::move(*opened);
  }

  ~Session() {
    call<bool>([this](Store&, const auto& done) {
      store_.reset();
      done(true);
    });
  }

  template <class T>
  T call(const std::function<void(Store&, std::function<void(T)>)>& start) {
    const auto outcome = std::make_shared<std::promise<T>>();
    owner_.post([this, start, outcome] {
      start(*store_, [outcome](T value) { outcome->set_value(std::move(value)); });
    });
    return outcome->get_future().get();
  }

  // An empty answer would be quick for the wrong reason, so it is an error.
  v1::Answer ask(const v1::Query& query) {
    auto answer =
        call<v1::Answer>([&](Store& store, const auto& done) { store.query(query, {}, done); });
    if (answer.events_size() + answer.samples_size() + answer.usage_size() == 0) {
      throw std::runtime_error("no rows for " + query.ShortDebugString() + answer.error());
    }
    return answer;
  }

 private:
  WorkerThread owner_;
  std::unique_ptr<Store> store_;
};

// Every page of a panel's events and samples, and its usage.
void read_month(Session& session, const std::string& panel, WallTime from) {
  const auto narrow = [&](auto& question) -> auto& {
    question.set_panel(panel);
    *question.mutable_from() = to_timestamp(from);
    *question.mutable_to() = to_timestamp(from + std::chrono::days(30));
    return question;
  };
  v1::Query query;
  auto& events = narrow(*query.mutable_events());
  for (auto page = session.ask(query); page.more(); page = session.ask(query)) {
    events.set_after_seq(page.events().rbegin()->seq());
  }
  auto& samples = narrow(*query.mutable_samples());
  for (auto page = session.ask(query); page.more(); page = session.ask(query)) {
    *samples.mutable_from() = to_timestamp(to_wall_time(page.samples().rbegin()->at()) + 1ms);
  }
  narrow(*query.mutable_usage());
  session.ask(query);
}

void read_fleet_usage(Session& session) {
  v1::Query query;
  auto& usage = *query.mutable_usage();
  for (auto page = session.ask(query); page.more(); page = session.ask(query)) {
    usage.set_after_panel(page.usage().rbegin()->panel());
  }
}

// What a command to 1,000 panels leaves to be written: a result and an event for each.
void write_results(Session& session, int panels, WallTime now) {
  const bool written = session.call<bool>([&](Store& store, const auto& done) {
    v1::CommandRecord command;
    command.mutable_command()->set_id("benchmark");
    store.log_command(command);
    for (int index = 0; index < results_written; ++index) {
      v1::Result result;
      result.set_id("benchmark");
      result.set_panel(panel_id(index));
      (*result.mutable_values())["power"] = text_value("ON");
      store.log_result(result);
      v1::Event event;
      *event.mutable_at() = to_timestamp(now);
      event.set_panel(panel_id(index % panels));
      event.set_kind(v1::Event::COMMAND);
      event.set_name("set");
      *event.mutable_value() = record_value(result.values());
      store.append(std::move(event));
    }
    store.close_command("benchmark");
    store.commit(done);
  });
  if (!written) throw std::runtime_error("the results were not written");
}

void measure(const std::filesystem::path& file, int panels, int days) {
  if (std::filesystem::exists(file)) throw std::runtime_error(file.string() + " exists");
  const WallTime now = storage::ClockReading::now().wall;
  std::optional<Session> session(std::in_place, file);
  session.reset();
  const uint64_t events = write_history(file, panels, days, now);
  const double mebibytes = static_cast<double>(std::filesystem::file_size(file)) / (1 << 20);

  const double open = milliseconds_for([&] { session.emplace(file); });
  const double usage = milliseconds_for([&] { read_fleet_usage(*session); });
  double slowest_month = 0;
  for (int ago = 30; ago <= std::max(days, 30); ago += 30) {
    const auto read = [&] {
      read_month(*session, panel_id(ago % panels), now - std::chrono::days(ago));
    };
    slowest_month = std::max(slowest_month, milliseconds_for(read));
  }
  const double results = milliseconds_for([&] { write_results(*session, panels, now); });
  // An agent that is given the file has nothing left to publish.
  session->call<bool>([&](Store& store, const auto& done) {
    store.mark_published(events + results_written);
    store.commit(done);
  });
  fmt::print(R"({{"panels":{},"days":{},"events":{},"size_mib":{:.1f},"open_ms":{:.1f},)"
             R"("fleet_usage_ms":{:.1f},"panel_month_ms":{:.1f},"thousand_results_ms":{:.1f}}})"
             "\n",
             panels, days, events, mebibytes, open, usage, slowest_month, results);
}

}  // namespace
}  // namespace panelfleet::benchmark

int main(int argc, char** argv) try {
  const std::span arguments(argv, argc);
  const int panels = argc > 2 ? std::stoi(arguments[2]) : 500;
  const int days = argc > 3 ? std::stoi(arguments[3]) : 365;
  if (argc < 2 || panels < 1 || days < 1) {
    throw std::runtime_error("usage: benchmark_history NEW_DATABASE [PANELS [DAYS]]");
  }
  panelfleet::benchmark::measure(arguments[1], panels, days);
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  std::fputc('\n', stderr);
  return 1;
}
