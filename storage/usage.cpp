#include "storage/usage.hpp"

#include <deque>
#include <limits>
#include <unordered_map>
#include <utility>

#include "storage/samples.hpp"
#include "storage/timeline.hpp"
#include "storage/wanted.hpp"

namespace panelfleet::storage {
namespace {

LinkAndPower first_state(Database& database, std::string_view panel) {
  Rows rows = database.select("SELECT link, power, no_signal FROM panels WHERE id = ?", {panel});
  if (!rows.next()) return {};
  return {.link = static_cast<StateChange>(rows.integer(0)),
          .power = static_cast<StateChange>(rows.integer(1)),
          .no_signal = rows.integer(2) != 0};
}

// The present comes after every change, so the latest state holds in this run whatever its date.
constexpr int64_t seq_of_now = std::numeric_limits<int64_t>::max();

// One page of panels, each worked out in the same pass over the tables.
class UsagePage {
 public:
  UsagePage(Database& database, const std::vector<std::string>& panels, const Coverage& coverage,
            Interval period, WallTime now, PeriodParts& parts)
      : database_(database), panels_(panels), period_(period) {
    // What will be wanted is not history yet.
    const Interval past{.from = period.from, .to = std::min(period.to, now)};
    for (const std::string& panel : panels) {
      WantedCounter wanted(coverage, past, read_wanted(database, panel, past), parts);
      usage_by_panel_.emplace(
          panel, PanelUsage{.counter = UsageCounter(coverage, period, first_state(database, panel),
                                                    std::move(wanted))});
    }
  }

  void add_changes(const Coverage& coverage, WallTime now) {
    const std::deque<Change> changes = read_changes();
    Timeline timeline(coverage);
    // Their places in the list do for `seq`, since only the order matters.
    int64_t place = 0;
    for (const Change& change : changes) timeline.add(++place, change.at);
    timeline.add(seq_of_now, now);

    const std::vector<Timeline::Stretch> stretches = timeline.stretches();
    auto next = stretches.begin();
    const auto reach = [&](int64_t seq) {
      for (; next != stretches.end() && next->first_seq <= seq; ++next) {
        for (auto& [panel, entry] : usage_by_panel_) entry.counter.begin_share(next->share);
      }
    };
    place = 0;
    for (const Change& change : changes) {
      reach(++place);
      change.counter->change(change.at, change.what);
    }
    reach(seq_of_now);
  }

  void add_switches() {
    Rows rows = database_.select(
        "SELECT panel, made FROM switches WHERE at >= ? AND at < ? AND panel BETWEEN ? AND ?",
        {period_.from, period_.to, panels_.front(), panels_.back()});
    while (rows.next()) {
      if (PanelUsage* entry = find(rows.bytes(0)))
        entry->counter.count_switch(rows.integer(1) != 0);
    }
  }

  void add_peaks() {
    PeakSearch::run(database_, period_, panels_.front(), panels_.back(), [&](auto panel) {
      PanelUsage* entry = find(panel);
      return entry != nullptr ? &entry->search : nullptr;
    });
  }

  std::vector<v1::Usage> finish() {
    std::vector<v1::Usage> rows;
    for (const std::string& panel : panels_) {
      PanelUsage& entry = usage_by_panel_.at(panel);
      v1::Usage& usage = rows.emplace_back(entry.counter.finish());
      usage.set_panel(panel);
      if (const auto peak = entry.search.peak(database_, period_, entry.counter.began_online())) {
        usage.set_peak_temperature_c(static_cast<int32_t>(*peak));
      }
    }
    return rows;
  }

 private:
  struct PanelUsage {
    UsageCounter counter;
    PeakSearch search;
  };

  struct Change {
    UsageCounter* counter;
    WallTime at;
    StateChange what;
  };

  // In the order in which they happened. Reading them is most of the cost, so it is done once.
  std::deque<Change> read_changes() {
    std::deque<Change> changes;
    Rows rows = database_.select(
        "SELECT panel, at, change FROM changes WHERE panel BETWEEN ? AND ? ORDER BY seq",
        {panels_.front(), panels_.back()});
    while (rows.next()) {
      if (PanelUsage* entry = find(rows.bytes(0))) {
        changes.emplace_back(&entry->counter, rows.time(1),
                             static_cast<StateChange>(rows.integer(2)));
      }
    }
    return changes;
  }

  PanelUsage* find(std::string_view panel) {
    const auto entry = usage_by_panel_.find(panel);
    return entry != usage_by_panel_.end() ? &entry->second : nullptr;
  }

  Database& database_;
  const std::vector<std::string>& panels_;
  Interval period_;
  std::unordered_map<std::string_view, PanelUsage> usage_by_panel_;
};

}  // namespace

void write_runs(Database& database, const std::vector<Interval>& runs) {
  for (const Interval& run : runs) {
    database.run("INSERT INTO runs VALUES (?, ?2) ON CONFLICT DO UPDATE SET ended = max(ended, ?2)",
                 {run.from, run.to});
  }
}

void write_usage(Database& database, int64_t seq, const EventRow& event) {
  if (event.panel.empty()) return;
  database.run("INSERT OR IGNORE INTO panels (id) VALUES (?)", {event.panel});
  if (event.change) {
    database.run("INSERT INTO changes VALUES (?, ?, ?, ?)",
                 {seq, event.at, event.panel, std::to_underlying(*event.change)});
  }
  if (event.switch_at) {
    database.run(
        "INSERT INTO switches VALUES (?, ?, ?3) ON CONFLICT DO UPDATE SET made = made | ?3",
        {*event.switch_at, event.panel, int64_t{event.succeeded}});
  }
}

std::vector<Interval> read_runs(Database& database) {
  std::vector<Interval> runs;
  Rows rows = database.select("SELECT began, ended FROM runs");
  while (rows.next()) runs.push_back({.from = rows.time(0), .to = rows.time(1)});
  return runs;
}

Coverage read_coverage(Database& database, const std::vector<Interval>& live) {
  std::vector<Interval> runs = read_runs(database);
  runs.insert(runs.end(), live.begin(), live.end());
  const WallTime horizon(Duration(database.integer("SELECT pruned_before FROM site").value()));
  // A horizon that a wrong clock left in the future would hide all that is seen until then.
  return {std::move(runs), horizon <= live.back().to ? horizon : WallTime::min()};
}

std::vector<std::string> read_panel_ids(Database& database, const std::string& after) {
  std::vector<std::string> ids;
  Rows rows = database.select("SELECT id FROM panels WHERE id > ? ORDER BY id", {after});
  while (rows.next()) ids.emplace_back(rows.bytes(0));
  return ids;
}

std::vector<v1::Usage> read_usage(Database& database, const std::vector<std::string>& panels,
                                  const Coverage& coverage, Interval period, WallTime now,
                                  PeriodParts& parts) {
  if (panels.empty()) return {};
  UsagePage page(database, panels, coverage, period, now, parts);
  page.add_changes(coverage, now);
  page.add_switches();
  page.add_peaks();
  return page.finish();
}

void prune_usage(Database& database, int64_t last_seq, WallTime cutoff) {
  Rows rows =
      database.select("SELECT panel, change FROM changes WHERE seq <= ? ORDER BY seq", {last_seq});
  while (rows.next()) {
    LinkAndPower state = first_state(database, rows.bytes(0));
    state.apply(static_cast<StateChange>(rows.integer(1)));
    database.run("UPDATE panels SET link = ?, power = ?, no_signal = ? WHERE id = ?",
                 {std::to_underlying(state.link), std::to_underlying(state.power),
                  int64_t{state.no_signal}, rows.bytes(0)});
  }
  // The horizon is the last change that went. It falls back if a wrong clock has set it ahead.
  database.run(
      "UPDATE site SET pruned_before = min(?2, max(pruned_before, "
      "  coalesce((SELECT max(at) FROM changes WHERE seq <= ?1 AND at < ?2), 0)))",
      {last_seq, cutoff});
  database.run("DELETE FROM changes WHERE seq <= ?", {last_seq});
}

bool prune_runs(Database& database, WallTime cutoff) {
  return database.run("DELETE FROM runs WHERE ended < min(?, (SELECT pruned_before FROM site))",
                      {cutoff}) > 0;
}

bool prune_switches(Database& database, WallTime cutoff) {
  return database.run(
             "DELETE FROM switches WHERE (at, panel) IN ("
             "  SELECT at, panel FROM switches WHERE at < ? LIMIT 1000)",
             {cutoff}) > 0;
}

}  // namespace panelfleet::storage
