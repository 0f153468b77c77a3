#pragma once

#include <functional>
#include <memory>

#include "http/message.hpp"
#include "loop/loop.hpp"
#include "loop/worker_thread.hpp"

namespace panelfleet::console {

// Reads uploaded files on a thread of its own, since one can take seconds.
class UploadWorker {
 public:
  explicit UploadWorker(Loop& loop) : loop_(loop) {}

  // Sends what `work` returns, or a refusal if too many files wait already.
  void answer(const std::shared_ptr<http::Responder>& reply, std::function<http::Response()> work);

 private:
  Loop& loop_;
  // Shared, so that a response on its way to the loop can tell that the worker has gone.
  std::shared_ptr<int> waiting_ = std::make_shared<int>(0);
  WorkerThread thread_;
};

}  // namespace panelfleet::console
