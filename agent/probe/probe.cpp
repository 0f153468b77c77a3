#include "probe/probe.hpp"

#include <algorithm>
#include <iterator>

#include "loop/loop.hpp"
#include "probe/panel_probe.hpp"

namespace panelfleet::probe {
namespace {

// A panel that takes one connection needs a moment to notice that the last has closed.
constexpr Duration reconnect_pause = 100ms;

}  // namespace

Search::Search(Loop& loop, std::vector<SearchTarget> targets, SearchOptions options,
               SearchCallbacks callbacks)
    : loop_(loop),
      targets_(std::move(targets)),
      options_(std::move(options)),
      callbacks_(std::move(callbacks)),
      ids_(options_.monitor_ids),
      reports_(targets_.size()) {
  if (!ids_.empty()) return;
  for (int id = 0; id <= UINT8_MAX; ++id) ids_.push_back(static_cast<uint8_t>(id));
}

void Search::start(std::function<void()> done) {
  done_ = std::move(done);
  workers_.resize(std::min(options_.max_lines, targets_.size()));
  for (Task<>& worker : workers_) (worker = work()).start();
  if (workers_.empty()) done_();
}

Task<> Search::work() {
  while (started_ < targets_.size()) {
    const size_t index = started_++;
    co_await search_line(targets_[index], reports_[index]);
    callbacks_.on_done(reports_[index]);
    if (++finished_ == targets_.size()) done_();
  }
}

Task<> Search::search_line(const SearchTarget& target, LineReport& report) {
  report.address = target.address;
  Framings framings;
  for (const protocol::Framing* framing : protocol::framings()) {
    Profiles candidates;
    std::ranges::copy_if(target.candidates, std::back_inserter(candidates),
                         [&](const auto* profile) { return profile->framing() == *framing; });
    if (!candidates.empty()) framings.push_back(std::move(candidates));
  }

  // Other framings' bytes can leave a panel of the first one deaf for a while, so all of its ids go
  // ahead of them.
  if (!framings.empty() && framings.front().front()->framing() == *protocol::framings().front()) {
    Framings first(1, framings.front());
    framings.erase(framings.begin());
    co_await ask_ids(std::move(first), report);
  }
  if (report.findings.empty() && report.open_error.empty()) {
    co_await ask_ids(std::move(framings), report);
  }
  if (report.transcript.empty() && report.open_error.empty()) {
    report.open_error = "no profile for this port has such a monitor id";
  }
}

Task<> Search::ask_ids(Framings framings, LineReport& report) {
  int silent = 0;
  for (const uint8_t id : ids_) {
    callbacks_.on_asking(report.address, id);
    const bool found = co_await ask_id(id, framings, report);
    // Few framings have an id 0, and their chains need not start there.
    silent = found || id == 0 ? 0 : silent + 1;
    const bool past_the_last = options_.monitor_ids.empty() && silent == silent_ids_to_end;
    if (past_the_last || !report.open_error.empty()) break;
  }
}

// Tries each framing, and leaves only the one that answers: a line has no other.
Task<bool> Search::ask_id(uint8_t id, Framings& framings, LineReport& report) {
  Sleeper sleeper(loop_);
  for (const Profiles& candidates : framings) {
    const protocol::Framing& framing = candidates.front()->framing();
    if (id < framing.min_monitor_id || id > framing.max_monitor_id) continue;
    auto panel_probe = std::make_unique<PanelProbe>(loop_, report.address, candidates, id, options_,
                                                    report.transcript);
    auto finding = co_await panel_probe->run();
    // The line has resumed this coroutine, and must return before it is destroyed.
    co_await sleeper.during(0ms);
    report.asks_for_pin = panel_probe->was_asked_for_pin();
    panel_probe.reset();
    if (!finding) {
      report.open_error = finding.error();
      if (report.asks_for_pin) {
        report.open_error =
            fmt::format("it is a {}, but {}", candidates.front()->name(), finding.error());
      }
      break;
    }
    const Duration pause = std::max<Duration>(framing.packet_gap, reconnect_pause);
    co_await sleeper.during(pause);
    if (!*finding) continue;

    report.findings.push_back(std::move(**finding));
    framings = Framings(1, candidates);
    co_return true;
  }
  co_return false;
}

std::vector<LineReport> search(Loop& loop, const std::vector<SearchTarget>& targets,
                               const SearchOptions& options, const SearchCallbacks& callbacks) {
  if (targets.empty()) return {};
  Search running(loop, targets, options, callbacks);
  running.start([&] { loop.stop(); });
  loop.run();
  return std::move(running.reports());
}

}  // namespace panelfleet::probe
