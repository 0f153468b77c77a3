#include "bus/publish_queue.hpp"

#include <algorithm>
#include <utility>

#include "core/log.hpp"

namespace panelfleet::bus {
namespace {

// For messages that the broker has in one encoding and refuses in the other.
constexpr size_t max_half_delivered_bytes = size_t{1024} * 1024;

}  // namespace

PublishQueue::PublishQueue(const SiteTopics& topics, Options options)
    : options_(std::move(options)) {
  for (const Encoding encoding : topics.encodings) {
    lanes_.push_back({.encoding = encoding, .topic = topics.build(options_.kind, "", encoding)});
  }
}

void PublishQueue::push(const google::protobuf::Message& message, std::function<void()> delivered) {
  if (items_.empty()) overflowing_ = false;
  items_.push_back({.binary = to_sorted_binary(message), .delivered = std::move(delivered)});
  bytes_ += sizeof(Item) + items_.back().binary.size();
  trim();
}

std::optional<Outgoing> PublishQueue::next() { return next_in(0, first_ + items_.size()); }

std::optional<Outgoing> PublishQueue::next_twin() {
  if (lanes_.size() == 1) return std::nullopt;
  return next_in(1, lanes_[0].refused ? first_ + items_.size() : lanes_[0].cursor);
}

void PublishQueue::retry(Encoding encoding) {
  for (Lane& lane : lanes_) lane.may_retry |= lane.encoding == encoding;
}

void PublishQueue::retry_all() {
  for (Lane& lane : lanes_) lane.may_retry = true;
}

std::optional<Outgoing> PublishQueue::next_in(size_t index, uint64_t end) {
  Lane& lane = lanes_[index];
  if (lane.refused && !lane.may_retry) return std::nullopt;
  for (lane.cursor = std::max(lane.cursor, first_); lane.cursor < end; ++lane.cursor) {
    Item& item = items_[lane.cursor - first_];
    if (item.progress[index] != Progress::waiting) continue;
    item.progress[index] = Progress::in_flight;
    lane.may_retry = false;
    // As one number, the two fit in the std::function and need no allocation.
    const uint64_t key = (lane.cursor++ * 2) + index;
    return Outgoing{
        .message = {.topic = lane.topic,
                    .payload = transcode(item.binary, *options_.type, lane.encoding)},
        .sent = [this, key](const Delivery& delivery) { on_sent(key / 2, key % 2, delivery); }};
  }
  return std::nullopt;
}

void PublishQueue::on_sent(uint64_t number, size_t index, const Delivery& delivery) {
  using enum Delivery::Outcome;
  Lane& lane = lanes_[index];
  const bool was_refused = lane.refused;
  if (delivery.outcome != lost) lane.refused = delivery.outcome == refused;

  if (number >= first_) {
    Item& item = items_[number - first_];
    const bool again = delivery.outcome == refused ||
                       (delivery.outcome == lost && options_.resend) ||
                       (delivery.outcome == too_large && abridge(item, index, delivery.cause));
    item.progress[index] = again ? Progress::waiting : Progress::finished;
    if (again) lane.cursor = std::min(lane.cursor, number);
    settle(item);
  }
  if (lane.refused && !was_refused) {
    for (Item& item : items_) settle(item);
  }
  trim();
}

// Says whether there is now something shorter to send.
bool PublishQueue::abridge(Item& item, size_t lane, const std::string& cause) {
  if (!options_.abridge || std::exchange(item.is_abridged[lane], true)) return false;
  if (item.is_abridged[1 - lane]) return true;
  bytes_ -= item.binary.size();
  item.binary = options_.abridge(item.binary, cause);
  bytes_ += item.binary.size();
  return true;
}

void PublishQueue::settle(Item& item) {
  bool finished_any = false;
  for (size_t lane = 0; lane < lanes_.size(); ++lane) {
    const bool finished = item.progress[lane] == Progress::finished;
    if (!finished && !lanes_[lane].refused) return;
    finished_any |= finished;
  }
  if (!finished_any || std::exchange(item.is_delivered, true)) return;
  if (const auto delivered = std::exchange(item.delivered, {})) delivered();
}

void PublishQueue::trim() {
  while (!items_.empty()) {
    const Item& front = items_.front();
    const auto lacking = [&](size_t lane) { return front.progress[lane] != Progress::finished; };
    if (lacking(0) || lacking(lanes_.size() - 1)) {
      const size_t room = front.is_delivered ? max_half_delivered_bytes : options_.capacity;
      if (bytes_ <= room || items_.size() == 1) return;
      if (!std::exchange(overflowing_, true)) {
        log::warning("too much is waiting for {}; dropping the oldest",
                     lanes_[lacking(0) ? 0 : 1].topic);
      }
    }
    bytes_ -= sizeof(Item) + front.binary.size();
    items_.pop_front();
    ++first_;
  }
}

}  // namespace panelfleet::bus
