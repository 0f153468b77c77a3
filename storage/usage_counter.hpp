#pragma once

#include <optional>

#include "panelfleet/v1/query.pb.h"
#include "storage/coverage.hpp"

// The arithmetic of usage. No SQL and no clock.
namespace panelfleet::storage {

// What an event says of a panel's link or power. These numbers are stored.
enum class StateChange {
  unknown = 0,
  online = 1,
  asleep = 2,
  offline = 3,
  on = 4,
  off = 5,
  no_power = 6
};

std::optional<StateChange> change_in(const v1::Event& event);

struct Condition {
  StateChange link = StateChange::unknown;
  StateChange power = StateChange::unknown;

  void apply(StateChange change);
};

// Adds up how one panel spent a period.
class UsageCounter {
 public:
  // `coverage` must outlive the tally.
  UsageCounter(const Coverage& coverage, Interval period, Condition first);

  // Call it in the order in which things happened. Time never runs backwards: a change that is
  // dated before the last one follows it at once.
  void change(WallTime at, StateChange change);
  void count_switch(bool made) { ++(made ? made_ : missed_); }

  // Whether the panel was seen answering as the period began, so that older readings still held.
  bool began_online() const;
  v1::Usage usage() const;

 private:
  void advance(WallTime to);

  const Coverage* coverage_;
  Interval period_;
  Condition condition_;
  StateChange first_link_;
  WallTime reached_;
  Duration on_{};
  Duration off_{};
  Duration offline_{};
  Duration reachable_{};
  uint32_t made_ = 0;
  uint32_t missed_ = 0;
};

}  // namespace panelfleet::storage
