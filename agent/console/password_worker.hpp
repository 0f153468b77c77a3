#pragma once

#include <memory>
#include <utility>

#include "loop/loop.hpp"
#include "loop/worker_thread.hpp"

namespace panelfleet::console {

// Hashes passwords and writes the users file, one job at a time on a thread of its own, so that a
// login never delays a poll.
class PasswordWorker {
 public:
  explicit PasswordWorker(Loop& loop) : loop_(loop) {}

  // Too many jobs wait for it to take another.
  bool busy() const { return *waiting_ >= 16; }

  // Calls `done` on the loop with what `job` returned, unless the worker is destroyed first.
  template <class Job, class Done>
  void run(Job job, Done done) {
    ++*waiting_;
    thread_.post([this, job = std::move(job), done = std::move(done)]() mutable {
      loop_.post([weak = std::weak_ptr(waiting_), done = std::move(done), result = job()] {
        const auto waiting = weak.lock();
        if (!waiting) return;
        --*waiting;
        done(result);
      });
    });
  }

 private:
  Loop& loop_;
  // Shared, so that a result on its way to the loop can tell that the worker has gone.
  std::shared_ptr<int> waiting_ = std::make_shared<int>(0);
  WorkerThread thread_;
};

}  // namespace panelfleet::console
