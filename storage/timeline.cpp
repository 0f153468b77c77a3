#include "storage/timeline.hpp"

#include <iterator>
#include <map>

namespace panelfleet::storage {

void Timeline::add(int64_t seq, WallTime at) {
  const std::optional<Interval> run = coverage_.run_at(at);
  // If a run goes on after a run inside it, the changes between were its own.
  if (run && !visits_.back().run && visits_[visits_.size() - 2].run == run) visits_.pop_back();
  if (visits_.back().run != run) visits_.push_back({.first_seq = seq, .first_at = at, .run = run});
}

std::vector<Timeline::Stretch> Timeline::stretches() const {
  std::vector<Stretch> stretches;
  std::map<WallTime, size_t> by_start;
  for (const Visit& visit : visits_) {
    if (visit.run && !by_start.emplace(visit.run->from, stretches.size()).second) {
      by_start[visit.first_at] = stretches.size();
    }
    stretches.push_back({.first_seq = visit.first_seq});
  }
  for (auto start = by_start.begin(); start != by_start.end(); ++start) {
    const auto next = std::next(start);
    stretches[start->second].share = {.from = start->first,
                                      .to = next == by_start.end() ? WallTime::max() : next->first};
  }
  return stretches;
}

}  // namespace panelfleet::storage
