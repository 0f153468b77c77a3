#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "bus/broker.hpp"
#include "bus/inbox.hpp"
#include "bus/message.hpp"
#include "core/options.hpp"

namespace panelfleet::bus {

// Who a client is to the broker.
struct Identity {
  std::string client_id;
  // Also published on the way out, since a broker drops the will of a client that takes its leave.
  std::optional<Outgoing> will;
};

using Batch = std::map<Ticket, Outgoing>;

// Makes every call into Paho, in order and on a thread of its own: they all take a lock that Paho
// holds through DNS lookups and callbacks. What comes of them is told to `reader`, on the loop.
class PahoThread {
 public:
  PahoThread(Loop& loop, MqttOptions options, Identity identity, std::function<void(News)> reader);
  ~PahoThread();

  // Drops any connection that it has, and ends in Connected or ConnectFailed.
  void connect(Broker broker);
  // Ends in Closed, after which it connects no more.
  void close();

  // These end in Acknowledged or Lost, unless the broker stays silent.
  void subscribe(Ticket ticket, Subscription subscription);
  void unsubscribe(Ticket ticket, std::string filter);
  // Waking a thread costs more than a message, so a batch is handed over, and heard of, as one.
  void publish(Batch::const_iterator first, Batch::const_iterator last);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace panelfleet::bus
