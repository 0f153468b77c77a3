#pragma once

#include <atomic>

namespace panelfleet::storage {

// Stands between SQLite and the real files while it exists: counts what is done, and can fail.
class Disk {
 public:
  Disk();
  Disk(const Disk&) = delete;
  ~Disk();

  // Every write gives this errno, unless it is 0.
  static inline std::atomic<int> error;
  static inline std::atomic<int> writes;
  static inline std::atomic<int> failed_writes;
  static inline std::atomic<int> syncs;

  static void hang(bool hanging);
};

}  // namespace panelfleet::storage
