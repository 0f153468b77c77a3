#pragma once

#include <memory>

#include "loop/loop.hpp"
#include "loop/worker_thread.hpp"

namespace panelfleet {

// Runs jobs that may block, in order and off the loop, and brings their outcomes back to it.
class BackgroundWork {
 public:
  explicit BackgroundWork(Loop& loop) : loop_(loop) {}

  // The jobs whose `done` has yet to be called.
  size_t pending() const { return *pending_; }

  // `done` gets what `work` returned, unless this object has been destroyed by then. `work` is
  // destroyed off the loop, so it must own nothing of the loop's. `done` is moved back, and may.
  template <class Work, class Done>
  void run(Work work, Done done) {
    ++*pending_;
    worker_.post([&loop = loop_, pending = std::weak_ptr(pending_), work = std::move(work),
                  done = std::move(done)]() mutable {
      loop.post([pending, outcome = work(), done = std::move(done)]() mutable {
        if (pending.expired()) return;
        --*pending.lock();
        done(std::move(outcome));
      });
    });
  }

 private:
  Loop& loop_;
  // Shared, so that an outcome on its way to the loop can tell that this object has gone.
  std::shared_ptr<size_t> pending_ = std::make_shared<size_t>(0);
  WorkerThread worker_;
};

}  // namespace panelfleet
