#pragma once

#include "core/time.hpp"

namespace panelfleet {

// Pauses that double up to a limit. Each is cut by up to a quarter at random, so that what failed
// together does not retry together.
class Backoff {
 public:
  Backoff(Duration first, Duration max) : first_(first), max_(max), pause_(first) {}

  Duration next();
  void reset() { pause_ = first_; }

 private:
  Duration first_;
  Duration max_;
  Duration pause_;
};

}  // namespace panelfleet
