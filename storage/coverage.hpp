#pragma once

#include <optional>
#include <vector>

#include "core/time.hpp"

namespace panelfleet::storage {

// A clock that says less than this has not been set.
inline constexpr WallTime earliest_plausible_time{
    std::chrono::sys_days(std::chrono::year(2024) / 1 / 1)};

inline double in_hours(Duration span) {
  return std::chrono::duration<double, std::ratio<3600>>(span).count();
}

// Both clocks, read together.
struct ClockReading {
  WallTime wall;
  Instant steady;

  static ClockReading now();
};

// `from` is included and `to` is not.
struct Interval {
  WallTime from;
  WallTime to;

  Duration length() const { return to - from; }
  bool contains(WallTime time) const { return from <= time && time < to; }
  bool operator==(const Interval&) const = default;
};

// The stretches in which this agent has run. A jump of the wall clock ends one and begins the next,
// so that time which never passed is not counted as observed.
class RunLog {
 public:
  explicit RunLog(ClockReading start);

  void extend(ClockReading now);
  // The last is the one that goes on.
  const std::vector<Interval>& runs() const { return runs_; }
  // Forgets what has ended among the first `count`.
  void saved(size_t count);

 private:
  std::vector<Interval> runs_;
  Instant extended_at_;
};

// The time that was observed.
class Coverage {
 public:
  // The runs may overlap and come in any order. What lies before `horizon` is left out.
  Coverage(std::vector<Interval> runs, WallTime horizon);

  // How much was observed before `time`.
  Duration before(WallTime time) const;
  // When the last `span` of observed time before `now` began, if so much has been observed.
  std::optional<WallTime> back_from(WallTime now, Duration span) const;
  std::vector<Interval> gaps(Interval period) const;
  // The run in which something dated `time` happened, less what an earlier one covers. Between runs
  // it is that moment alone. Nothing if a wrong clock has put the whole run inside another.
  std::optional<Interval> run_at(WallTime time) const;
  // The first observed moment by a clock that had been set, or else `fallback`.
  WallTime start(WallTime fallback) const;

 private:
  std::vector<Interval> runs_;
  std::vector<Duration> before_run_;
  std::vector<Interval> runs_inside_others_;
};

}  // namespace panelfleet::storage
