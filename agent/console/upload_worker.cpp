#include "console/upload_worker.hpp"

namespace panelfleet::console {

void UploadWorker::answer(const std::shared_ptr<http::Responder>& reply,
                          std::function<http::Response()> work) {
  constexpr int max_waiting = 4;
  if (*waiting_ >= max_waiting) {
    reply->send(http::refusal(http::Status::service_unavailable,
                              "Other files are being read; try again in a moment."));
    return;
  }
  ++*waiting_;
  // The responder is moved along, so that only the loop ever lets go of it.
  thread_.post([this, reply = reply, work = std::move(work)]() mutable {
    loop_.post([weak = std::weak_ptr(waiting_), reply = std::move(reply), response = work()] {
      const auto waiting = weak.lock();
      if (!waiting) return;
      --*waiting;
      reply->send(response);
    });
  });
}

}  // namespace panelfleet::console
