#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace panelfleet::storage {

// A thread that runs jobs in order. Destroying it waits for the running job and drops the rest.
class Worker {
 public:
  using Job = std::move_only_function<void()>;

  Worker();

  void post(Job job);

 private:
  void run(const std::stop_token& stop);

  std::mutex mutex_;
  std::condition_variable_any posted_;
  std::deque<Job> jobs_;
  std::jthread thread_;
};

}  // namespace panelfleet::storage
