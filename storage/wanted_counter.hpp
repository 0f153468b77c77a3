#pragma once

#include <vector>

#include "core/condition.hpp"
#include "panelfleet/v1/progress.pb.h"
#include "panelfleet/v1/query.pb.h"
#include "storage/coverage.hpp"

// Lays what panels did over what was wanted of them. No SQL and no clock.
namespace panelfleet::storage {

// It holds until the next.
struct WantedStep {
  WallTime at;
  v1::WantedChange::Power power;
};

// v1::WantedHours, exactly. The unknown time is what is left over.
struct WantedTally {
  Duration wanted_on{};
  Duration on_air{};
  Duration no_signal{};
  Duration dark{};
  Duration unreachable{};
  Duration saved{};
  Duration unrecorded{};

  v1::WantedHours hours() const;
};

// The parts of a period, each summed over any number of panels.
struct PeriodParts {
  // Where one part ends and the next begins, in order.
  std::vector<WallTime> splits;
  std::vector<WantedTally> tallies = std::vector<WantedTally>(splits.size() + 1);
};

// Counts for one panel, and adds the same to `parts`.
class WantedCounter {
 public:
  // `steps` are in order, and may begin before `period`. `coverage` and `parts` must outlive it.
  WantedCounter(const Coverage& coverage, Interval period, std::vector<WantedStep> steps,
                PeriodParts& parts);

  // The panel was in `state` throughout `stretch`, as far as an agent watched.
  void add(Interval stretch, const LinkAndPower& state);

  const WantedTally& tally() const { return tally_; }

 private:
  // Calls `count(tally, power, piece)` for each piece that has one wanted power and lies in one
  // part, with the panel's tally and with the part's.
  void for_each_piece(Interval stretch, const auto& count);

  const Coverage* coverage_;
  std::vector<WantedStep> steps_;
  PeriodParts* parts_;
  WantedTally tally_;
};

}  // namespace panelfleet::storage
