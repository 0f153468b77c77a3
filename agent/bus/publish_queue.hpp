#pragma once

#include <array>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "bus/site_topics.hpp"
#include "core/json.hpp"

namespace panelfleet::bus {

// The messages that wait for one of a site's unretained topics, until the broker has them. Each
// goes out in the site's first encoding and then, if there is a second, as a twin, which may fall
// any distance behind. An encoding that the broker refuses waits, and does not hold up the other.
class PublishQueue {
 public:
  struct Options {
    Topic::Kind kind = Topic::Kind::event;
    const google::protobuf::Descriptor* type = nullptr;
    // Past so many bytes the oldest are dropped.
    size_t capacity = 0;
    // Whether a message is sent again if the connection ends before the broker has answered.
    bool resend = true;
    // Optional: what to send in place of a message that is too large. Both are in binary.
    std::function<std::string(const std::string& message, const std::string& cause)> abridge;
  };

  PublishQueue(const SiteTopics& topics, Options options);

  // `delivered` is called once the broker has the message in every encoding that it does not
  // refuse, and in one at least; or once it is known to be too large. It must not push.
  void push(const google::protobuf::Message& message, std::function<void()> delivered = {});

  std::optional<Outgoing> next();
  std::optional<Outgoing> next_twin();

  // Lets one message try an encoding that was refused. If it gets through, the rest follow.
  void retry(Encoding encoding);
  // For a new connection.
  void retry_all();

 private:
  enum class Progress : uint8_t { waiting, in_flight, finished };

  struct Item {
    std::string binary;
    std::function<void()> delivered;
    // By lane.
    std::array<Progress, 2> progress{};
    bool is_delivered = false;
    std::array<bool, 2> is_abridged{};
  };

  // One encoding's way through the items, which are numbered as they come.
  struct Lane {
    Encoding encoding = Encoding::json;
    std::string topic;
    // No item before this one is waiting.
    uint64_t cursor = 0;
    bool refused = false;
    bool may_retry = false;
  };

  std::optional<Outgoing> next_in(size_t index, uint64_t end);
  void on_sent(uint64_t number, size_t index, const Delivery& delivery);
  bool abridge(Item& item, size_t lane, const std::string& cause);
  void settle(Item& item);
  void trim();

  const Options options_;
  std::vector<Lane> lanes_;
  std::deque<Item> items_;
  // The number of the front item.
  uint64_t first_ = 0;
  size_t bytes_ = 0;
  bool overflowing_ = false;
};

}  // namespace panelfleet::bus
