#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "bus/message.hpp"

namespace panelfleet::bus {

// The messages that wait for topics outside the site's own, until the broker has them. One that is
// refused is set aside for a retry, unless a newer one for its topic comes first.
class TextQueue {
 public:
  // `delivered` is called once the broker has the message or can never take it. It is also called
  // when the message is set aside, while little else is, so that its sender goes on to other
  // topics.
  void push(Message message, std::function<void()> delivered);
  std::optional<Outgoing> next();
  void retry(const std::string& topic);
  void retry_all();

 private:
  struct Item {
    Message message;
    std::function<void()> delivered;
  };

  void set_aside(Item item);
  std::optional<Item> take_refused(const std::string& topic);

  // By a number that rises, so that one from a lost connection gets its place back.
  std::map<uint64_t, Item> waiting_;
  uint64_t last_number_ = 0;
  std::map<std::string, Item> refused_;
  size_t refused_bytes_ = 0;
};

}  // namespace panelfleet::bus
