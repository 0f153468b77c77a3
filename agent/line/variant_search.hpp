#pragma once

#include <cstdint>
#include <optional>

namespace panelfleet::line {

// Finds out which of its framing's variants a panel takes. A ping that fails is repeated in each of
// the others, until the panel has accepted one. The search begins anew when the panel falls silent.
class VariantSearch {
 public:
  explicit VariantSearch(uint8_t variants) : variants_(variants) {}

  uint8_t for_request() const { return best_; }
  uint8_t for_ping() const { return static_cast<uint8_t>((best_ + tried_) % variants_); }

  void ping_accepted() {
    best_ = for_ping();
    known_ = true;
    end_round();
  }

  // Returns whether to repeat the ping. `silent` is whether the panel counts as such.
  bool ping_failed(bool refused, bool silent) {
    if (!known_ || silent) {
      if (refused) refused_ = for_ping();
      if (++tried_ < variants_) return true;
      // A panel that refuses is there, so the silence of a later variant is not the outcome.
      best_ = refused_.value_or(best_);
      if (refused_ && !refused && tried_ == variants_) return true;
    }
    end_round();
    return false;
  }

 private:
  void end_round() {
    tried_ = 0;
    refused_.reset();
  }

  uint8_t variants_;
  uint8_t best_ = 0;
  // The panel has accepted a ping in `best_`.
  bool known_ = false;
  // These two are of the round of pings that is under way.
  uint8_t tried_ = 0;
  std::optional<uint8_t> refused_;
};

}  // namespace panelfleet::line
