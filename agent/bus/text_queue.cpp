#include "bus/text_queue.hpp"

#include <algorithm>
#include <utility>

namespace panelfleet::bus {
namespace {

constexpr size_t max_released_bytes = size_t{1024} * 1024;

void release(std::function<void()>& delivered) {
  if (const auto call = std::exchange(delivered, {})) call();
}

}  // namespace

void TextQueue::push(Message message, std::function<void()> delivered) {
  auto outdated = take_refused(message.topic);
  waiting_.emplace(++last_number_,
                   Item{.message = std::move(message), .delivered = std::move(delivered)});
  if (outdated) release(outdated->delivered);
}

std::optional<Outgoing> TextQueue::next() {
  if (waiting_.empty()) return std::nullopt;
  auto node = waiting_.extract(waiting_.begin());
  return Outgoing{.message = node.mapped().message,
                  .sent = [this, number = node.key(),
                           item = std::move(node.mapped())](const Delivery& delivery) mutable {
                    // Whatever was set aside for this topic meanwhile is older.
                    if (auto outdated = take_refused(item.message.topic))
                      release(outdated->delivered);
                    if (delivery.outcome == Delivery::Outcome::lost) {
                      waiting_.emplace(number, std::move(item));
                    } else if (delivery.outcome == Delivery::Outcome::refused) {
                      set_aside(std::move(item));
                    } else {
                      release(item.delivered);
                    }
                  }};
}

void TextQueue::retry(const std::string& topic) {
  if (auto item = take_refused(topic)) waiting_.emplace(++last_number_, std::move(*item));
}

void TextQueue::retry_all() {
  while (!refused_.empty()) retry(std::string(refused_.begin()->first));
}

void TextQueue::set_aside(Item item) {
  const std::string topic = item.message.topic;
  const bool outdated = std::ranges::any_of(
      waiting_, [&](const auto& entry) { return entry.second.message.topic == topic; });
  if (outdated) {
    release(item.delivered);
    return;
  }
  refused_bytes_ += packet_size(item.message);
  Item& kept = refused_.emplace(topic, std::move(item)).first->second;
  if (refused_bytes_ <= max_released_bytes) release(kept.delivered);
}

std::optional<TextQueue::Item> TextQueue::take_refused(const std::string& topic) {
  auto node = refused_.extract(topic);
  if (!node) return std::nullopt;
  refused_bytes_ -= packet_size(node.mapped().message);
  return std::move(node.mapped());
}

}  // namespace panelfleet::bus
