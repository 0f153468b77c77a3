#include "core/backoff.hpp"

#include <algorithm>
#include <random>
#include <utility>

namespace panelfleet {

Duration Backoff::next() {
  thread_local std::minstd_rand generator{std::random_device{}()};
  const Duration pause = std::exchange(pause_, std::min(pause_ * 2, max_));
  std::uniform_int_distribution<Duration::rep> jitter(0, pause.count() / 4);
  return pause - Duration(jitter(generator));
}

}  // namespace panelfleet
