#include "bus/mqtt_event_queue.hpp"

#include <utility>

namespace panelfleet::bus {
namespace {

constexpr size_t max_queued_bytes = size_t{4} * 1024 * 1024;
// Panels and timers get the loop after this much, however much more is waiting.
constexpr size_t max_bytes_per_turn = size_t{16} * 1024;

size_t size_of(const MqttEvent& event) {
  const auto* message = std::get_if<Message>(&event);
  return sizeof event + (message != nullptr ? message->topic.size() + message->payload.size() : 0);
}

}  // namespace

void MqttEventQueue::push(MqttEvent event, bool wake_loop) {
  std::unique_lock lock(mutex_);
  has_room_.wait(lock, [this] { return closed_ || bytes_ < max_queued_bytes; });
  if (closed_) return;
  bytes_ += size_of(event);
  waiting_.push_back(std::move(event));
  if (wake_loop && !std::exchange(posted_, true)) post_drain();
}

void MqttEventQueue::close() {
  const std::scoped_lock lock(mutex_);
  closed_ = true;
  has_room_.notify_all();
}

void MqttEventQueue::post_drain() {
  loop_.post([self = shared_from_this()] { self->drain(); });
}

void MqttEventQueue::drain() {
  std::unique_lock lock(mutex_);
  for (size_t taken = 0; taken < max_bytes_per_turn && !waiting_.empty() && !closed_;) {
    const MqttEvent event = std::move(waiting_.front());
    waiting_.pop_front();
    taken += size_of(event);
    bytes_ -= size_of(event);
    lock.unlock();
    on_event_(event);
    lock.lock();
  }
  has_room_.notify_all();
  posted_ = !waiting_.empty() && !closed_;
  if (posted_) post_drain();
}

}  // namespace panelfleet::bus
