#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bus/broker_faults.hpp"
#include "bus/mqtt_client.hpp"
#include "core/backoff.hpp"
#include "core/clock.hpp"

namespace panelfleet::bus {

// A connection to one of a list of brokers that is made again for ever. It has no queue: it asks
// for the next message whenever there is room, so its owner decides at the last moment what is
// most urgent. Each connection is a clean session, and so starts with no subscriptions.
class Session {
 public:
  struct Handlers {
    // What is subscribed to in here comes before any publish.
    std::function<void()> connected;
    // The connection was lost, or every URL has been tried in vain.
    std::function<void(const std::string& cause)> down;
    std::function<void(const Message&)> message;
    std::function<std::optional<Outgoing>()> next;
    // Optional: it is time to offer again what the broker refused on this topic.
    std::function<void(const std::string& topic)> retry;
    // Optional: what the broker now refuses or cannot take, in words.
    std::function<void(const std::vector<std::string>&)> faults;
  };

  // The window is the broker's Receive Maximum, within these bounds. They are enough for 10,000
  // messages a second at 50 ms, and keep an urgent message from waiting long on a thin line.
  static constexpr size_t max_window = 512;
  static constexpr size_t max_window_bytes = size_t{256} * 1024;
  // For MQTT 3.1.1, where a broker cannot say what it takes.
  static constexpr size_t unstated_window = 100;
  // It is also no wider than the round trip needs, down to this. More would only wait in the
  // client, which costs CPU and keeps a result from overtaking them.
  static constexpr size_t near_window = 64;

  // Whoever read the `urls` has checked them.
  Session(Clock& clock, std::unique_ptr<MqttClient> client, const std::vector<std::string>& urls,
          Handlers handlers);

  // A connection takes over from an older one with its id, whose will then comes at once. An id
  // that is not fixed is changed if another live client turns out to have it.
  void start(ClientIdentity identity);
  // Sends what is waiting and the will, within a few seconds, and calls `done`.
  void stop(std::function<void()> done);

  bool connected() const { return state_ == State::connected; }
  // Of the latest connection.
  const Connected& connack() const { return connack_; }

  // Says that `next` has something new. It is asked later, not from inside this call.
  void wake();

  // These three do nothing while there is no connection. A refused subscription is tried again.
  void subscribe(Subscription subscription);
  void unsubscribe(const std::string& filter);
  // Calls `done` once the broker has answered the subscriptions so far, unless the connection ends
  // first. Most brokers have sent their retained messages by then, but MQTT does not promise it.
  void catch_up(std::function<void()> done);

 private:
  enum class State { connecting, connected, closing };

  struct InFlight {
    OperationId operation = 0;
    MqttClient::Batch batch;
    size_t index = 0;
    Instant sent_at;
    std::function<void(const Delivery&)> sent;
    // It clears the topic of a message that was too large, so its success mends nothing.
    bool is_substitute = false;

    const Message& message() const { return (*batch)[index]; }
  };

  struct Marker {
    std::function<void()> done;
    bool answered = false;
    // It had to be sent again, so the answers to earlier requests may have been dropped too.
    bool repeated = false;
  };

  void connect();
  void connect_later();
  void close();
  void handle(const Connected& event);
  void handle(const ConnectFailed& event);
  void handle(const ConnectionLost& event);
  void handle(const Closed& event);
  void handle(const Acknowledged& event);
  void handle(const Message& event);
  void note_limits();
  void on_connection_lost(std::string_view cause);
  void on_short_connection();

  void fill_window();
  bool has_room() const;
  void finish_publish(const InFlight& published, const Acknowledged& answer);
  void finish_subscribe(Subscription subscription, const Acknowledged& answer);
  void finish_markers();
  void send_marker();
  void retry(const BrokerFaults::Subject& subject);
  void check_liveness();

  Clock& clock_;
  Handlers handlers_;
  ClientIdentity identity_;
  std::vector<Broker> brokers_;
  // Why each could not be reached, as last logged.
  std::vector<std::string> failures_;
  size_t current_ = 0;
  State state_ = State::connecting;
  Connected connack_;
  Instant connected_at_;
  Instant awake_at_;
  // How many in a row were accepted and then soon ended.
  int short_connections_ = 0;
  Backoff backoff_{250ms, 5s};

  OperationId last_operation_ = 0;
  std::deque<InFlight> in_flight_;
  size_t bytes_in_flight_ = 0;
  // What the quickest acknowledgement on this connection shows to be enough.
  size_t needed_window_ = max_window;
  // Since when the broker has owed an acknowledgement and given none, as last checked.
  std::optional<Instant> stalled_since_;
  std::map<OperationId, Subscription> subscribing_;
  std::map<std::string, Subscription> refused_subscriptions_;
  std::map<OperationId, Marker> markers_;
  BrokerFaults faults_;
  std::function<void()> stopped_;

  Timer reconnect_{clock_};
  Timer wake_{clock_};
  Timer liveness_check_{clock_};
  Timer marker_retry_{clock_};
  Timer stop_deadline_{clock_};
  std::unique_ptr<MqttClient> client_;
};

}  // namespace panelfleet::bus
