#include "console/password_checker.hpp"

#include "console/users.hpp"

namespace panelfleet::console {

PasswordChecker::PasswordChecker(Loop& loop)
    : loop_(loop), thread_([this](const std::stop_token& stop) { work(stop); }) {}

void PasswordChecker::check(std::string hash, std::string password, Done done) {
  waiting_->push_back(std::move(done));
  const std::scoped_lock lock(mutex_);
  jobs_.push_back({.hash = std::move(hash), .password = std::move(password)});
  wake_.notify_one();
}

void PasswordChecker::work(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (wake_.wait(lock, stop, [this] { return !jobs_.empty(); }) && !stop.stop_requested()) {
    const Job job = std::move(jobs_.front());
    jobs_.pop_front();
    lock.unlock();
    const bool matches = password_matches(job.hash, job.password);
    loop_.post([weak = std::weak_ptr(waiting_), matches] {
      const auto waiting = weak.lock();
      if (!waiting) return;
      const Done done = std::move(waiting->front());
      waiting->pop_front();
      done(matches);
    });
    lock.lock();
  }
}

}  // namespace panelfleet::console
