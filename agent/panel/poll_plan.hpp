#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "core/options.hpp"
#include "profiles/profile.hpp"

namespace panelfleet::panel {

// Decides which of a panel's reads is next, and when. A read is due again only after it has been
// made, so a slow line stretches the intervals and builds no backlog.
class PollPlan {
 public:
  struct Entry {
    const profiles::Read* read;
    Instant due;
    // Failures in a row that were this read's own.
    int strikes = 0;
    // When it last failed, as a count of the panel's good reads. Negative if it worked.
    int64_t failed_at = -1;
    // It is made at least every `poll.health`.
    bool watched = false;
  };

  // `panel` picks a phase, which spreads a fleet's polls over their interval.
  PollPlan(std::span<const profiles::Read> reads, const PollOptions& intervals,
           std::string_view panel, Instant now);

  // The read that is the panel's sign of life.
  Entry& ping() { return entries_.front(); }
  // The read to make now, or else the first to fall due.
  Entry& next(Instant now);

  void succeeded(Entry& entry, Instant now);
  // The panel, which is there, refused the read or ignored it. Returns true when that has happened
  // so often that the read is dropped.
  bool failed(Entry& entry, Instant now, bool dark);
  // A silent panel's ping is next due one status interval on.
  void missed(Entry& entry, Instant now) { reschedule(entry, now); }

  // Says which reads are watched. One that was not is due at once.
  void watch(Instant now, const std::function<bool(const Entry&)>& which);

  // Brings forward the reads that `which` picks. A dropped one gets one more chance.
  void hasten(Instant due, const std::function<bool(const Entry&)>& which);

 private:
  Duration interval(const Entry& entry) const;
  Instant next_slot(Duration interval, Instant now) const;
  void reschedule(Entry& entry, Instant now);

  const PollOptions& intervals_;
  std::vector<Entry> entries_;
  uint32_t phase_;
  int64_t good_reads_ = 0;
  bool last_was_status_ = false;
};

}  // namespace panelfleet::panel
