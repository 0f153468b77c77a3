#include "storage/coverage.hpp"

#include <algorithm>

namespace panelfleet::storage {

ClockReading ClockReading::now() {
  return {.wall = std::chrono::floor<Duration>(std::chrono::system_clock::now()),
          .steady = std::chrono::steady_clock::now()};
}

RunLog::RunLog(ClockReading start)
    : runs_{{.from = start.wall, .to = start.wall}}, extended_at_(start.steady) {}

void RunLog::extend(ClockReading now) {
  constexpr Duration min_clock_jump = 2s;
  Interval& run = runs_.back();
  const auto passed = std::chrono::floor<Duration>(now.steady - extended_at_);
  if (std::chrono::abs(now.wall - run.to - passed) < min_clock_jump) {
    run.to = now.wall;
  } else {
    runs_.push_back({.from = now.wall, .to = now.wall});
  }
  extended_at_ = now.steady;
}

void RunLog::saved(size_t count) {
  if (count > 1) runs_.erase(runs_.begin(), runs_.begin() + static_cast<ptrdiff_t>(count - 1));
}

Coverage::Coverage(std::vector<Interval> runs, WallTime horizon) {
  std::ranges::sort(runs, {}, &Interval::from);
  Duration total{};
  for (Interval run : runs) {
    const bool inside = !runs_.empty() && run.from > runs_.back().from && run.to < runs_.back().to;
    if (inside) runs_inside_others_.push_back(run);
    run.from = std::max(run.from, runs_.empty() ? horizon : runs_.back().to);
    if (run.from >= run.to) continue;
    runs_.push_back(run);
    before_run_.push_back(total);
    total += run.length();
  }
}

Duration Coverage::before(WallTime time) const {
  const size_t begun = std::ranges::lower_bound(runs_, time, {}, &Interval::from) - runs_.begin();
  if (begun == 0) return {};
  const Interval& run = runs_[begun - 1];
  return before_run_[begun - 1] + (std::min(time, run.to) - run.from);
}

std::optional<WallTime> Coverage::back_from(WallTime now, Duration span) const {
  const Duration earlier = before(now) - span;
  if (runs_.empty() || earlier < 0ms) return std::nullopt;
  const size_t run = std::ranges::upper_bound(before_run_, earlier) - before_run_.begin() - 1;
  return runs_[run].from + (earlier - before_run_[run]);
}

std::optional<Interval> Coverage::run_at(WallTime time) const {
  const auto holds = [time](const Interval& run) { return run.from <= time && time <= run.to; };
  if (std::ranges::any_of(runs_inside_others_, holds)) return std::nullopt;
  const auto later = std::ranges::upper_bound(runs_, time, {}, &Interval::from);
  if (later != runs_.begin() && holds(later[-1])) return later[-1];
  return Interval{.from = time, .to = time};
}

std::vector<Interval> Coverage::gaps(Interval period) const {
  std::vector<Interval> gaps;
  for (const Interval& run : runs_) {
    if (run.from >= period.to) break;
    if (run.from > period.from) gaps.push_back({.from = period.from, .to = run.from});
    period.from = std::max(period.from, run.to);
  }
  if (period.from < period.to) gaps.push_back(period);
  return gaps;
}

WallTime Coverage::start(WallTime fallback) const {
  const auto first = std::ranges::lower_bound(runs_, earliest_plausible_time, {}, &Interval::from);
  return first == runs_.end() ? fallback : first->from;
}

}  // namespace panelfleet::storage
