#include "bus/inbox.hpp"

namespace panelfleet::bus {
namespace {

constexpr size_t inbox_capacity = size_t{4} * 1024 * 1024;
// Panels and timers get the loop after this much, however much more is waiting.
constexpr size_t bytes_a_turn = size_t{16} * 1024;

size_t weight_of(const SessionEvent& event) {
  const auto* message = std::get_if<Incoming>(&event);
  return sizeof event + (message != nullptr ? message->topic.size() + message->payload.size() : 0);
}

}  // namespace

void Inbox::push(SessionEvent event, bool urgent) {
  std::unique_lock lock(mutex_);
  room_.wait(lock, [this] { return closed_ || bytes_ < inbox_capacity; });
  if (closed_) return;
  bytes_ += weight_of(event);
  waiting_.push_back(std::move(event));
  if (urgent && !std::exchange(posted_, true)) post_turn();
}

void Inbox::close() {
  const std::scoped_lock lock(mutex_);
  closed_ = true;
  room_.notify_all();
}

void Inbox::post_turn() {
  loop_.post([self = shared_from_this()] { self->take_turn(); });
}

void Inbox::take_turn() {
  std::unique_lock lock(mutex_);
  for (size_t taken = 0; taken < bytes_a_turn && !waiting_.empty() && !closed_;) {
    SessionEvent event = std::move(waiting_.front());
    waiting_.pop_front();
    taken += weight_of(event);
    bytes_ -= weight_of(event);
    lock.unlock();
    reader_(std::move(event));
    lock.lock();
  }
  room_.notify_all();
  posted_ = !waiting_.empty() && !closed_;
  if (posted_) post_turn();
}

}  // namespace panelfleet::bus
