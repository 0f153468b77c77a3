#include "site/command_deduplicator.hpp"

#include "core/json.hpp"

namespace panelfleet::site {

uint64_t fingerprint(const v1::Command& command) {
  // FNV-1a, since fingerprints are stored and std::hash may differ in the next build.
  uint64_t hash = 0xCBF29CE484222325;
  for (const unsigned char byte : to_json(command)) hash = (hash ^ byte) * 0x100000001B3;
  return hash;
}

CommandDeduplicator::Verdict CommandDeduplicator::enter(const std::string& id, uint64_t fingerprint,
                                                        Instant now) {
  while (!arrivals_.empty() && arrivals_.front().first + 1h <= now) {
    fingerprints_.erase(arrivals_.front().second);
    arrivals_.pop_front();
  }

  const size_t key = std::hash<std::string>()(id);
  if (const auto seen = fingerprints_.find(key); seen != fingerprints_.end()) {
    return seen->second == fingerprint ? Verdict::repeat : Verdict::conflict;
  }
  if (arrivals_.size() == capacity) return Verdict::full;
  fingerprints_.emplace(key, fingerprint);
  arrivals_.emplace_back(now, key);
  return Verdict::fresh;
}

}  // namespace panelfleet::site
