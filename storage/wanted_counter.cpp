#include "storage/wanted_counter.hpp"

#include <algorithm>

namespace panelfleet::storage {

v1::WantedHours WantedTally::hours() const {
  v1::WantedHours hours;
  hours.set_wanted_on(in_hours(wanted_on));
  hours.set_on_air(in_hours(on_air));
  hours.set_no_signal(in_hours(no_signal));
  hours.set_dark(in_hours(dark));
  hours.set_unreachable(in_hours(unreachable));
  hours.set_unknown(in_hours(wanted_on - on_air - no_signal - dark - unreachable));
  hours.set_saved(in_hours(saved));
  hours.set_unrecorded(in_hours(unrecorded));
  return hours;
}

void WantedCounter::for_each_piece(Interval stretch, const auto& count) {
  const std::vector<WallTime>& splits = parts_->splits;
  for (WallTime from = stretch.from; from < stretch.to;) {
    const auto step = std::ranges::upper_bound(steps_, from, {}, &WantedStep::at);
    const auto split = std::ranges::upper_bound(splits, from);
    const WallTime to = std::min({stretch.to, step != steps_.end() ? step->at : stretch.to,
                                  split != splits.end() ? *split : stretch.to});
    const auto power =
        step != steps_.begin() ? step[-1].power : v1::WantedChange::POWER_UNSPECIFIED;
    for (WantedTally* tally : {&tally_, &parts_->tallies[split - splits.begin()]}) {
      count(*tally, power, Interval{.from = from, .to = to});
    }
    from = to;
  }
}

WantedCounter::WantedCounter(const Coverage& coverage, Interval period,
                             std::vector<WantedStep> steps, PeriodParts& parts)
    : coverage_(&coverage), steps_(std::move(steps)), parts_(&parts) {
  for_each_piece(period, [](WantedTally& tally, v1::WantedChange::Power power, Interval piece) {
    if (power == v1::WantedChange::ON) tally.wanted_on += piece.length();
    if (power == v1::WantedChange::POWER_UNSPECIFIED) tally.unrecorded += piece.length();
  });
}

void WantedCounter::add(Interval stretch, const LinkAndPower& state) {
  const v1::Condition::Kind condition = state.condition();
  for_each_piece(stretch, [&](WantedTally& tally, v1::WantedChange::Power power, Interval piece) {
    const Duration observed = coverage_->before(piece.to) - coverage_->before(piece.from);
    if (power == v1::WantedChange::OFF && condition == v1::Condition::OFF) tally.saved += observed;
    if (power != v1::WantedChange::ON) return;
    if (condition == v1::Condition::ON) {
      (state.no_signal ? tally.no_signal : tally.on_air) += observed;
    }
    if (condition == v1::Condition::OFF) tally.dark += observed;
    if (condition == v1::Condition::UNREACHABLE) tally.unreachable += observed;
  });
}

}  // namespace panelfleet::storage
