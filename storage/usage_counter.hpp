#pragma once

#include "core/condition.hpp"
#include "panelfleet/v1/query.pb.h"
#include "storage/coverage.hpp"
#include "storage/wanted_counter.hpp"

// The arithmetic of usage. No SQL and no clock.
namespace panelfleet::storage {

// Adds up how one panel spent a period.
class UsageCounter {
 public:
  // `coverage` must outlive the counter.
  UsageCounter(const Coverage& coverage, Interval period, LinkAndPower first, WantedCounter wanted);

  // Call it in the order in which things happened. Time never runs backwards: a change that is
  // dated before the last one follows it at once.
  void change(WallTime at, StateChange change);
  // Finishes the share of time that the changes so far account for, and begins another.
  void begin_share(Interval share);
  void count_switch(bool made) { ++(made ? made_ : missed_); }

  // Whether the panel was seen answering as the period began, so that older readings still held.
  bool began_online() const;
  // Call it last.
  v1::Usage finish();

 private:
  void advance(WallTime to);

  const Coverage* coverage_;
  Interval period_;
  LinkAndPower state_;
  WantedCounter wanted_;
  StateChange first_link_;
  WallTime reached_;
  Duration on_{};
  Duration off_{};
  Duration offline_{};
  Duration reachable_{};
  uint32_t made_ = 0;
  uint32_t missed_ = 0;
  std::optional<WallTime> share_end_;
};

}  // namespace panelfleet::storage
