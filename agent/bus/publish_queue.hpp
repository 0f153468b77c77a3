#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>

#include "bus/site_topics.hpp"
#include "core/json.hpp"

namespace panelfleet::bus {

// The messages that wait for one of a site's unretained topics. Each goes out in the site's first
// encoding and then, if there is a second, as a twin, which may fall any distance behind.
class PublishQueue {
 public:
  // Past `capacity` bytes the oldest are dropped.
  PublishQueue(const SiteTopics& topics, Topic::Kind kind, const google::protobuf::Descriptor& type,
               size_t capacity)
      : topics_(topics), kind_(kind), type_(type), capacity_(capacity) {}

  // `delivered` is called when the broker has answered for the last encoding.
  void push(const google::protobuf::Message& message, std::function<void()> delivered = {});

  std::optional<Outgoing> next();
  std::optional<Outgoing> next_twin();

 private:
  struct Item {
    std::string binary;
    std::function<void()> delivered;
  };

  Outgoing render(const Item& item, Encoding encoding) const;
  void pop();

  const SiteTopics& topics_;
  Topic::Kind kind_;
  const google::protobuf::Descriptor& type_;
  size_t capacity_;
  std::deque<Item> items_;
  // How many at the front lack only their twin.
  size_t awaiting_twin_ = 0;
  size_t bytes_ = 0;
  bool overflowing_ = false;
};

}  // namespace panelfleet::bus
