#pragma once

#include <random>

namespace panelfleet {

// What shortens each `Backoff` pause on this thread. A test seeds it, to run the same each time.
inline std::minstd_rand& jitter() {
  thread_local std::minstd_rand engine(std::random_device{}());
  return engine;
}

}  // namespace panelfleet
