#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "bus/message.hpp"
#include "bus/paho_thread.hpp"
#include "core/backoff.hpp"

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
    std::function<void(const Incoming&)> message;
    std::function<std::optional<Outgoing>()> next;
  };

  Session(Loop& loop, const MqttOptions& options, ClientIdentity identity, Handlers handlers);

  void start();
  // Sends what is waiting and the will, within a few seconds, and calls `done`.
  void stop(std::function<void()> done);

  bool connected() const { return state_ == State::connected; }

  // Says that `next` has something new. It is asked later, not from inside this call.
  void wake();

  // These three do nothing while there is no connection.
  void subscribe(Subscription subscription);
  void unsubscribe(const std::string& filter);
  // Calls `done` once the retained messages of the subscriptions so far have arrived, unless the
  // connection ends first.
  void catch_up(std::function<void()> done);

 private:
  enum class State { connecting, connected, closing };

  void connect();
  void connect_later();
  void close();
  void handle(const Connected& event);
  void handle(const ConnectFailed& event);
  void handle(const ConnectionLost& event);
  void handle(const Closed& event);
  void handle(const Acknowledged& event);
  void handle(const Incoming& event);
  void on_connection_lost(std::string_view cause);
  void fill_window();
  void check_for_pause();
  void watch_for_stall();
  void send_marker(Duration timeout);
  void report_refusal(std::string_view action, const std::string& topic, const std::string& why);

  Loop& loop_;
  Handlers handlers_;
  std::vector<Expected<Broker>> brokers_;
  // Why each could not be reached, as last logged.
  std::vector<std::string> failures_;
  size_t current_ = 0;
  State state_ = State::connecting;
  bool mqtt5_ = false;
  Instant connected_at_;
  Instant awake_at_;
  Backoff backoff_{250ms, 5s};

  OperationId last_operation_ = 0;
  PublishBatch unacknowledged_;
  std::map<OperationId, std::string> subscribing_;
  std::map<OperationId, std::function<void()>> markers_;
  std::set<std::string> refusals_;
  std::function<void()> stopped_;

  Timer retry_{loop_};
  Timer wake_{loop_};
  Timer pause_check_{loop_};
  Timer stall_{loop_};
  Timer marker_retry_{loop_};
  Timer stop_deadline_{loop_};
  PahoThread paho_;
};

}  // namespace panelfleet::bus
