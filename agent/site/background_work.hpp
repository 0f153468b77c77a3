#pragma once

#include <memory>

#include "loop/loop.hpp"
#include "loop/worker_thread.hpp"

namespace panelfleet::site {

// Runs jobs that may block, in order and off the loop, and brings their outcomes back to it.
class BackgroundWork {
 public:
  explicit BackgroundWork(Loop& loop) : loop_(loop) {}

  // `done` gets what `work` returned, unless this object has been destroyed by then.
  template <class Work, class Done>
  void run(Work work, Done done) {
    worker_.post([&loop = loop_, alive = std::weak_ptr(alive_), work = std::move(work),
                  done = std::move(done)]() mutable {
      loop.post([alive, outcome = work(), done = std::move(done)]() mutable {
        if (!alive.expired()) done(std::move(outcome));
      });
    });
  }

 private:
  Loop& loop_;
  std::shared_ptr<void> alive_ = std::make_shared<bool>();
  WorkerThread worker_;
};

}  // namespace panelfleet::site
