#pragma once

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "bus/mqtt_client.hpp"
#include "core/clock.hpp"

namespace panelfleet::testing {

// A client whose broker is the test: it answers each request after `round_trip`, as told.
class FakeMqttClient final : public bus::MqttClient {
 public:
  explicit FakeMqttClient(Clock& clock) : clock_(clock) {}

  Duration round_trip = 50ms;
  bus::Connected connack{.mqtt5 = true};
  // Which URLs refuse a connection.
  std::function<bool(const std::string& url)> is_down = [](const auto&) { return false; };
  // Which topics and filters are not authorised.
  std::function<bool(const std::string& topic)> refuses = [](const auto&) { return false; };
  std::function<void(const bus::Subscription&)> on_subscribe = [](const auto&) {};
  bool silent = false;

  std::vector<std::string> urls_tried;
  std::vector<std::string> client_ids;
  std::vector<std::string> filters;
  // Every publish, and those that were accepted.
  std::vector<bus::Message> offered;
  std::vector<bus::Message> accepted;
  size_t most_in_flight = 0;

  void deliver(bus::Message message) { listener_(std::move(message)); }

  void end_connection(std::string cause = "the connection ended") {
    drop_answers();
    listener_(bus::ConnectionLost{std::move(cause)});
  }

  void listen(Listener listener) override { listener_ = std::move(listener); }

  void connect(Broker broker, bus::ClientIdentity identity) override {
    drop_answers();
    urls_tried.push_back(to_url(broker));
    client_ids.push_back(identity.client_id);
    const bool down = is_down(urls_tried.back());
    later([this, down] {
      listener_(down ? bus::MqttEvent(bus::ConnectFailed{"connection refused"}) : connack);
    });
  }

  void close() override {
    later([this] { listener_(bus::Closed{}); });
  }

  void subscribe(bus::OperationId operation, bus::Subscription subscription) override {
    filters.push_back(subscription.filter);
    later([=, this] {
      acknowledge(operation, refuses(subscription.filter));
      on_subscribe(subscription);
    });
  }

  void unsubscribe(bus::OperationId operation, std::string /*filter*/) override {
    later([=, this] { acknowledge(operation, false); });
  }

  void publish(bus::OperationId first, Batch batch) override {
    for (const bus::Message& message : *batch) {
      offered.push_back(message);
      most_in_flight = std::max(most_in_flight, ++in_flight_);
      later([this, message, operation = first++] {
        --in_flight_;
        const bool refused = refuses(message.topic);
        if (!refused) accepted.push_back(message);
        acknowledge(operation, refused);
      });
    }
  }

 private:
  void acknowledge(bus::OperationId operation, bool refused) {
    listener_(
        bus::Acknowledged{.operation = operation, .refusal = refused ? "not authorized" : ""});
  }

  void drop_answers() {
    answers_.clear();
    in_flight_ = 0;
    timer_.cancel();
  }

  void later(std::function<void()> answer) {
    if (silent) return;
    answers_.emplace_back(clock_.now() + round_trip, std::move(answer));
    wait_for_next();
  }

  void wait_for_next() {
    if (answers_.empty()) return;
    timer_.at(answers_.front().first, [this] {
      const auto answer = std::move(answers_.front().second);
      answers_.pop_front();
      wait_for_next();
      answer();
    });
  }

  Clock& clock_;
  Listener listener_;
  std::deque<std::pair<Instant, std::function<void()>>> answers_;
  size_t in_flight_ = 0;
  Timer timer_{clock_};
};

}  // namespace panelfleet::testing
