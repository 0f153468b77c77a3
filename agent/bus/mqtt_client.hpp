#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "bus/message.hpp"
#include "core/broker_url.hpp"

namespace panelfleet::bus {

// Who a client is to the broker.
struct ClientIdentity {
  std::string client_id;
  // The user chose the id, so no other may take its place.
  bool id_is_fixed = false;
  // Also published on the way out, since a broker drops the will of a client that disconnects.
  std::optional<Message> will;
};

// What a broker says of itself in CONNACK. MQTT 3.1.1 says nothing.
struct BrokerLimits {
  // How many publishes may await their acknowledgement.
  size_t receive_maximum = 65535;
  size_t max_packet_size = std::numeric_limits<size_t>::max();
  int max_qos = 1;
  bool retains = true;
};

// Names a publish, subscribe or unsubscribe until it is acknowledged. They rise from 1.
using OperationId = uint64_t;

struct Connected {
  bool mqtt5 = false;
  BrokerLimits limits;
};
struct ConnectFailed {
  std::string cause;
};
struct ConnectionLost {
  std::string cause = "the connection ended";
};
struct Closed {};
struct Acknowledged {
  OperationId operation = 0;
  // Empty if the broker agreed.
  std::string refusal;
  bool too_large = false;
};

using MqttEvent =
    std::variant<Connected, ConnectFailed, ConnectionLost, Closed, Acknowledged, Message>;

// One MQTT connection at a time, each a clean session. It decides nothing: it neither reconnects
// nor sends anything twice. No call blocks, and no event is told from inside a call.
class MqttClient {
 public:
  using Listener = std::function<void(const MqttEvent&)>;
  // Shared, so that it crosses to another thread without a copy.
  using Batch = std::shared_ptr<const std::vector<Message>>;

  virtual ~MqttClient() = default;

  // Call it once, before anything else.
  virtual void listen(Listener listener) = 0;

  // Drops any connection that it has, and ends in Connected or ConnectFailed.
  virtual void connect(Broker broker, ClientIdentity identity) = 0;
  // Ends in Closed, after which it connects no more.
  virtual void close() = 0;

  // These end in Acknowledged or ConnectionLost, unless the broker stays silent.
  virtual void subscribe(OperationId operation, Subscription subscription) = 0;
  virtual void unsubscribe(OperationId operation, std::string filter) = 0;
  // The messages have the operations from `first` on. They go at QoS 1 and with their retain flag,
  // as far as the broker has those. The caller keeps to the other limits.
  virtual void publish(OperationId first, Batch batch) = 0;
};

// Nobody subscribes to it, so unsubscribing from it is a request with no effect.
inline constexpr const char* marker_filter = "panelfleet-marker";

}  // namespace panelfleet::bus
