#pragma once

#include <atomic>
#include <future>
#include <list>
#include <memory>

#include "loop/loop.hpp"
#include "loop/worker_thread.hpp"
#include "notify/transfer_request.hpp"

namespace panelfleet::notify {

// Carries out each request on a thread of its own, so that none delays another or the loop.
class Sender {
 public:
  explicit Sender(Loop& loop);
  ~Sender() { abort_ = true; }

  // Valid for as long as this object is.
  Send as_send();
  // Gives what is under way a second to end, aborts the rest, and reports every outcome. A message
  // that has just been taken is then not sent again after a restart.
  void finish();

 private:
  struct Running {
    std::function<void(const Outcome&)> done;
    std::future<Outcome> outcome;
    WorkerThread thread;
  };

  void send(TransferRequest request, std::function<void(const Outcome&)> done);
  void report_finished();

  Loop& loop_;
  std::atomic<bool> abort_ = false;
  // What the threads post to the loop may run after this is gone.
  std::shared_ptr<Sender*> self_ = std::make_shared<Sender*>(this);
  std::list<Running> running_;
};

}  // namespace panelfleet::notify
