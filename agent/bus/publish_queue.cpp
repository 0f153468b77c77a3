#include "bus/publish_queue.hpp"

#include <utility>

#include "core/log.hpp"

namespace panelfleet::bus {

void PublishQueue::push(const google::protobuf::Message& message, std::function<void()> delivered) {
  if (items_.empty()) overflowing_ = false;
  items_.push_back({.binary = to_sorted_binary(message), .delivered = std::move(delivered)});
  bytes_ += sizeof(Item) + items_.back().binary.size();
  while (bytes_ > capacity_ && items_.size() > 1) {
    if (!std::exchange(overflowing_, true)) {
      log::warning("too much is waiting for {}; dropping the oldest", topics_.build(kind_));
    }
    pop();
  }
}

std::optional<Outgoing> PublishQueue::next() {
  if (awaiting_twin_ == items_.size()) return std::nullopt;
  Outgoing message = render(items_[awaiting_twin_++], topics_.encodings.front());
  if (topics_.encodings.size() == 1) pop();
  return message;
}

std::optional<Outgoing> PublishQueue::next_twin() {
  if (awaiting_twin_ == 0) return std::nullopt;
  Outgoing message = render(items_.front(), topics_.encodings.back());
  pop();
  return message;
}

Outgoing PublishQueue::render(const Item& item, Encoding encoding) const {
  // An answer too large for the broker ends the connection, and would end each one after it.
  Outgoing message{.topic = topics_.build(kind_, "", encoding),
                   .payload = transcode(item.binary, type_, encoding),
                   .resend = kind_ != Topic::Kind::answer};
  if (item.delivered && encoding == topics_.encodings.back()) {
    message.sent = [delivered = item.delivered](const Expected<>&) { delivered(); };
  }
  return message;
}

void PublishQueue::pop() {
  bytes_ -= sizeof(Item) + items_.front().binary.size();
  items_.pop_front();
  if (awaiting_twin_ > 0) --awaiting_twin_;
}

}  // namespace panelfleet::bus
