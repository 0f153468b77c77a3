#include "core/backoff.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include "core/jitter.hpp"

namespace panelfleet {

Duration Backoff::next() {
  const Duration pause = std::exchange(pause_, std::min(pause_ * 2, max_));
  std::uniform_int_distribution<Duration::rep> cut(0, pause.count() / 4);
  return pause - Duration(cut(jitter()));
}

}  // namespace panelfleet
