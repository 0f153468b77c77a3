#include "notify/sender.hpp"

#include <csignal>

#include "notify/transfer.hpp"

namespace panelfleet::notify {
namespace {

// OpenSSL writes to a closed socket with no MSG_NOSIGNAL.
void block_sigpipe() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

}  // namespace

Sender::Sender(Loop& loop) : loop_(loop) { start_libcurl(); }

Send Sender::as_send() { return std::bind_front(&Sender::send, this); }

void Sender::finish() {
  const Instant deadline = loop_.now() + 1s;
  for (const Running& running : running_) running.outcome.wait_until(deadline);
  abort_ = true;
  for (const Running& running : running_) running.outcome.wait();
  report_finished();
}

void Sender::send(TransferRequest request, std::function<void(const Outcome&)> done) {
  std::promise<Outcome> outcome;
  Running& running = running_.emplace_back();
  running.done = std::move(done);
  running.outcome = outcome.get_future();
  running.thread.post([this, request = std::move(request), outcome = std::move(outcome),
                       self = std::weak_ptr(self_)]() mutable {
    block_sigpipe();
    outcome.set_value(transfer(request, abort_));
    loop_.post([self] {
      if (const auto sender = self.lock()) (*sender)->report_finished();
    });
  });
}

void Sender::report_finished() {
  for (auto running = running_.begin(); running != running_.end();) {
    if (running->outcome.wait_for(0s) == std::future_status::ready) {
      running->done(running->outcome.get());
      running = running_.erase(running);
    } else {
      ++running;
    }
  }
}

}  // namespace panelfleet::notify
