#include "panel/poll_plan.hpp"

#include <algorithm>
#include <utility>

namespace panelfleet::panel {
namespace {

// A fleet's polls come in bursts this far apart: few enough that each wake-up serves many panels,
// and small enough to fit the processor's cache and delay no command.
constexpr Duration burst_spacing = 125ms;
constexpr int64_t min_bursts = 8;
constexpr int strikes_to_drop = 3;
// In case the refusals were a passing fault.
constexpr Duration retry_dropped_after = 6h;

bool is_status(const PollPlan::Entry& entry) {
  return entry.read->cadence == profiles::Cadence::status;
}

}  // namespace

PollPlan::PollPlan(std::span<const profiles::Read> reads, const PollOptions& intervals,
                   std::string_view panel, Instant now)
    : intervals_(intervals), phase_(static_cast<uint32_t>(std::hash<std::string_view>()(panel))) {
  for (const profiles::Read& read : reads) {
    if (read.cadence != profiles::Cadence::on_demand)
      entries_.push_back({.read = &read, .due = now});
  }
}

// Status reads and the others take turns, so neither starves on a line that is too slow for both.
PollPlan::Entry& PollPlan::next(Instant now) {
  const auto others = std::ranges::find_if_not(entries_, is_status);
  const auto status = std::ranges::min_element(entries_.begin(), others, {}, &Entry::due);
  const auto other = std::ranges::min_element(others, entries_.end(), {}, &Entry::due);
  if (status == others) return *other;
  if (other == entries_.end()) return *status;
  if (status->due <= now && other->due <= now) return last_was_status_ ? *other : *status;
  return other->due < status->due ? *other : *status;
}

void PollPlan::succeeded(Entry& entry, Instant now) {
  if (&entry != &ping()) ++good_reads_;
  entry.strikes = 0;
  entry.failed_at = -1;
  reschedule(entry, now);
}

bool PollPlan::failed(Entry& entry, Instant now, bool dark) {
  // A panel that is off, or answers little but its ping, says nothing about this read.
  const bool others_work = std::exchange(entry.failed_at, good_reads_) < good_reads_;
  reschedule(entry, now);
  if (dark || &entry == &ping()) return false;

  if (others_work) ++entry.strikes;
  entry.due = entry.strikes >= strikes_to_drop
                  ? now + retry_dropped_after
                  : std::min(entry.due, next_slot(intervals_.health, now));
  return others_work && entry.strikes == strikes_to_drop;
}

void PollPlan::hasten(Instant due, const std::function<bool(const Entry&)>& which) {
  for (Entry& entry : entries_) {
    if (which(entry)) entry.due = std::min(entry.due, due);
  }
}

void PollPlan::watch(Instant now, const std::function<bool(const Entry&)>& which) {
  for (Entry& entry : entries_) {
    const bool was_watched = std::exchange(entry.watched, which(entry));
    if (entry.watched && !was_watched) entry.due = std::min(entry.due, now);
  }
}

Duration PollPlan::interval(const Entry& entry) const {
  Duration usual = intervals_.settings;
  if (is_status(entry)) usual = intervals_.status;
  if (entry.read->cadence == profiles::Cadence::health) usual = intervals_.health;
  return entry.watched ? std::min(usual, intervals_.health) : usual;
}

// Polls keep to a grid, so they do not drift and panels of one phase share their wake-ups.
Instant PollPlan::next_slot(Duration interval, Instant now) const {
  const int64_t bursts = std::max(min_bursts, interval / burst_spacing);
  const auto offset = interval * (phase_ % bursts) / bursts;
  return now + interval - (now.time_since_epoch() + interval - offset) % interval;
}

void PollPlan::reschedule(Entry& entry, Instant now) {
  last_was_status_ = is_status(entry);
  entry.due = next_slot(interval(entry), now);
}

}  // namespace panelfleet::panel
