#pragma once

#include <functional>
#include <string>

#include "core/expected.hpp"

namespace panelfleet::bus {

struct Incoming {
  std::string topic;
  std::string payload;
  bool retained = false;
};

// Always sent at QoS 1.
struct Outgoing {
  std::string topic;
  std::string payload;
  bool retain = false;
  // Whether it is sent again if the connection ends before the broker has acknowledged it.
  bool resend = true;
  // The broker took it, or why not.
  std::function<void(const Expected<>&)> sent;
};

struct Subscription {
  std::string filter;
  // At QoS 1 a default Mosquitto drops all but the first 1,020 messages of a burst.
  int qos = 0;
  // These two need MQTT 5, and do nothing without it.
  bool not_own_messages = false;
  bool keep_retain_flag = false;
};

}  // namespace panelfleet::bus
