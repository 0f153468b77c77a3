#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "storage/coverage.hpp"

namespace panelfleet::storage {

// Changes are stored in the order in which they happened, which after a wrong clock is not the
// order of their dates. So they are taken run by run, and each run's changes account only for the
// time from that run to the next by date. A run with a wrong clock then takes no time from the
// others.
class Timeline {
 public:
  // The changes of one run.
  struct Stretch {
    int64_t first_seq;
    // The time that they account for. No two overlap.
    Interval share;
  };

  // `coverage` must outlive it.
  explicit Timeline(const Coverage& coverage) : coverage_(coverage) {}

  // Call it in the order of `seq`.
  void add(int64_t seq, WallTime at);
  // In the order of `seq`. The first holds what was known before any change.
  std::vector<Stretch> stretches() const;

 private:
  struct Visit {
    int64_t first_seq;
    WallTime first_at;
    std::optional<Interval> run;
  };

  const Coverage& coverage_;
  std::vector<Visit> visits_{
      {.first_seq = 0, .run = Interval{.from = WallTime::min(), .to = WallTime::min()}}};
};

}  // namespace panelfleet::storage
