#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "loop/loop.hpp"

namespace panelfleet::console {

// Checks passwords one at a time on a thread of its own, so that a login never delays a poll.
class PasswordChecker {
 public:
  using Done = std::function<void(bool matches)>;

  explicit PasswordChecker(Loop& loop);

  // Too many checks wait for it to take another.
  bool busy() const { return waiting_->size() >= 16; }
  // Calls `done` on the loop, unless the checker is destroyed first.
  void check(std::string hash, std::string password, Done done);

 private:
  struct Job {
    std::string hash;
    std::string password;
  };

  void work(const std::stop_token& stop);

  Loop& loop_;
  // One for each job, in order. Only the loop's thread looks inside.
  std::shared_ptr<std::deque<Done>> waiting_ = std::make_shared<std::deque<Done>>();

  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::deque<Job> jobs_;
  std::jthread thread_;
};

}  // namespace panelfleet::console
