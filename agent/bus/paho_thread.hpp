#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "bus/broker.hpp"
#include "bus/message.hpp"
#include "bus/session_event_queue.hpp"
#include "core/options.hpp"

namespace panelfleet::bus {

// Who a client is to the broker.
struct ClientIdentity {
  std::string client_id;
  // Also published on the way out, since a broker drops the will of a client that disconnects.
  std::optional<Outgoing> will;
};

using PublishBatch = std::map<OperationId, Outgoing>;

// Makes every call into Paho, in order and on a thread of its own: they all take a lock that Paho
// holds through DNS lookups and callbacks. What comes of them is told to `on_event`, on the loop.
class PahoThread {
 public:
  PahoThread(Loop& loop, MqttOptions options, ClientIdentity identity,
             std::function<void(SessionEvent)> on_event);
  ~PahoThread();

  // Drops any connection that it has, and ends in Connected or ConnectFailed.
  void connect(Broker broker);
  // Ends in Closed, after which it connects no more.
  void close();

  // These end in Acknowledged or ConnectionLost, unless the broker stays silent.
  void subscribe(OperationId operation, Subscription subscription);
  void unsubscribe(OperationId operation, std::string filter);
  // Waking a thread costs more than a message, so a batch is handed over, and heard of, as one.
  void publish(PublishBatch::const_iterator first, PublishBatch::const_iterator last);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace panelfleet::bus
