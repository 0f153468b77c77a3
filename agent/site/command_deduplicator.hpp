#pragma once

#include <deque>
#include <string>
#include <unordered_map>

#include "core/time.hpp"
#include "panelfleet/v1/command.pb.h"

namespace panelfleet::site {

// Equal for commands that say the same, whatever their encoding and the order of their values.
uint64_t fingerprint(const v1::Command& command);

// The command ids of the last hour. It is kept in memory, so a failing disk lets nothing run twice.
class CommandDeduplicator {
 public:
  enum class Verdict { fresh, repeat, conflict, full };

  static constexpr size_t capacity = 200'000;

  // Remembers the id if it is fresh.
  Verdict enter(const std::string& id, uint64_t fingerprint, Instant now);

 private:
  // Ids are kept as hashes, since they may be long.
  std::unordered_map<size_t, uint64_t> fingerprints_;
  std::deque<std::pair<Instant, size_t>> arrivals_;
};

}  // namespace panelfleet::site
