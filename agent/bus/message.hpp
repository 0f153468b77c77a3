#pragma once

#include <functional>
#include <string>

namespace panelfleet::bus {

struct Message {
  std::string topic;
  std::string payload;
  bool retained = false;
};

// What became of a publish.
struct Delivery {
  enum class Outcome {
    accepted,
    // The broker may take it later, as after a change of its ACL.
    refused,
    // This broker will never take it.
    too_large,
    // The connection ended first, so the broker may have it or not.
    lost,
  };

  Outcome outcome = Outcome::accepted;
  // Empty if it was accepted.
  std::string cause;
};

struct Outgoing {
  Message message;
  // Called once. The session sends nothing twice by itself: that is for its owner to decide.
  std::function<void(const Delivery&)> sent;
  // For a retained message whose older value must not pass for the present one.
  bool clear_if_too_large = false;
};

struct Subscription {
  std::string filter;
  // At QoS 1 a default Mosquitto drops all but the first 1,020 messages of a burst.
  int qos = 0;
  // These two need MQTT 5, and do nothing without it.
  bool not_own_messages = false;
  bool keep_retain_flag = false;
};

// The bytes of its PUBLISH packet, in MQTT 5 at QoS 1.
constexpr size_t packet_size(const Message& message) {
  // The topic's length, the packet's id and the length of its properties take 5 bytes.
  const size_t body = message.topic.size() + message.payload.size() + 5;
  size_t header = 2;
  for (size_t rest = body / 128; rest > 0; rest /= 128) ++header;
  return header + body;
}

}  // namespace panelfleet::bus
