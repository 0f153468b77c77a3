#pragma once

#include <functional>
#include <memory>

namespace boost::asio {
class thread_pool;
}

namespace panelfleet {

// Runs jobs that may block, in order, off the loop. It is an Asio thread pool of one, whose header
// is too heavy for every user.
class WorkerThread {
 public:
  WorkerThread();
  ~WorkerThread();

  void post(std::move_only_function<void()> job);
  // Waits for the running job and drops the rest, as destroying it does.
  void stop();

 private:
  std::unique_ptr<boost::asio::thread_pool> pool_;
};

}  // namespace panelfleet
