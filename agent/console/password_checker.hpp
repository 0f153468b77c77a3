#pragma once

#include <functional>
#include <memory>
#include <string>

#include "loop/loop.hpp"
#include "loop/worker_thread.hpp"

namespace panelfleet::console {

// Checks passwords one at a time on a thread of its own, so that a login never delays a poll.
class PasswordChecker {
 public:
  explicit PasswordChecker(Loop& loop) : loop_(loop) {}

  // Too many checks wait for it to take another.
  bool busy() const { return *waiting_ >= 16; }
  // Calls `done` on the loop, unless the checker is destroyed first.
  void check(std::string hash, std::string password, std::function<void(bool matches)> done);

 private:
  Loop& loop_;
  // Shared, so that a result on its way to the loop can tell that the checker has gone.
  std::shared_ptr<int> waiting_ = std::make_shared<int>(0);
  WorkerThread thread_;
};

}  // namespace panelfleet::console
