#pragma once

#include <MQTTAsync.h>

#include <atomic>
#include <condition_variable>
#include <expected>
#include <memory_resource>
#include <mutex>
#include <optional>

#include "bus/broker_socket.hpp"
#include "bus/mqtt_event_queue.hpp"
#include "core/options.hpp"
#include "core/time.hpp"

namespace panelfleet::bus {

// One Paho handle, good for one attempt to connect, so that nothing of an earlier connection is
// left in it. Every call takes a lock that Paho holds through DNS lookups and callbacks, so none
// may be made on the loop.
class PahoConnection {
 public:
  struct Attempt {
    Broker broker;
    ClientIdentity identity;
    bool mqtt5 = true;
    // For the will, which goes out before the broker has said what it can do.
    BrokerLimits assumed;
  };

  struct Accepted {
    BrokerLimits limits;
    std::optional<Duration> server_keep_alive;
    bool has_wildcards = true;
  };

  // Why `open` failed: the broker's code in CONNACK, or one of these.
  static constexpr int hung_up = -1;
  static constexpr int timed_out = -2;

  static constexpr auto keep_alive = 10s;

  PahoConnection(MqttEventQueue& events, Attempt attempt)
      : events_(events), attempt_(std::move(attempt)) {}
  PahoConnection(const PahoConnection&) = delete;
  // Publishes the will and disconnects, if it is still connected.
  ~PahoConnection();

  // Gives up early once `cancelled` is set.
  std::expected<Accepted, int> open(const MqttOptions& options, const std::atomic<bool>& cancelled);
  // From here on the end of the connection is an event.
  void announce();

  // Without `wake_loop`, the acknowledgement waits to be told with the next one that has it.
  void publish(OperationId operation, const Message& message, bool wake_loop);
  void subscribe(OperationId operation, const Subscription& subscription);
  void unsubscribe(OperationId operation, const std::string& filter);

 private:
  // What Paho carries from a request to its callback.
  struct Request {
    PahoConnection* connection = nullptr;
    OperationId operation = 0;
    bool wake_loop = true;
  };

  bool create_handle();
  int start_connect(const MqttOptions& options);
  void disconnect();
  int send(const Message& message, MQTTAsync_responseOptions& response);
  void request(OperationId operation, bool wake_loop, const auto& call);
  void free_request(Request* pending);
  template <void (*End)(void*, int), class Options>
  void set_callbacks(Options& options, void* context) const;
  // For a request whose end `wait` gives.
  void expect_end(auto& options);
  std::optional<int> wait(Duration timeout);

  // Paho calls these on its own threads.
  static void end_wait(void* context, int code);
  static void end_request(void* context, int code);
  void lose(ConnectionLost loss);

  MqttEventQueue& events_;
  const Attempt attempt_;
  MQTTAsync handle_ = nullptr;
  BrokerSocket socket_;

  std::mutex mutex_;
  // A request that the broker never answers is freed with the pool.
  std::pmr::unsynchronized_pool_resource request_pool_;
  std::pmr::polymorphic_allocator<> requests_{&request_pool_};
  std::condition_variable ended_;
  std::optional<int> end_code_;
  Accepted accepted_;
  bool announced_ = false;
  std::optional<ConnectionLost> loss_;
};

// An MQTT 5 reason code in words.
std::string reason_name(int code);

}  // namespace panelfleet::bus
