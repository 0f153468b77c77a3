#include "bus/session.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/log.hpp"

namespace panelfleet::bus {
namespace {

// Past Mosquitto's Receive Maximum of 20, Paho slows to about a hundred messages a second.
constexpr size_t publish_window = 16;
// Longer than the broker waits for a sign of life.
constexpr auto max_pause = 20s;
// Paho's sending thread now and then misses the signal that work is waiting, and sleeps for a
// second. Any further request wakes it, so one is made when an acknowledgement takes this long.
constexpr Duration paho_wake_delay = 25ms;
// Nobody subscribes to it, so unsubscribing from it is a request with no effect.
constexpr const char* marker_filter = "panelfleet-marker";

}  // namespace

Session::Session(Loop& loop, const MqttOptions& options, ClientIdentity identity, Handlers handlers)
    : loop_(loop),
      handlers_(std::move(handlers)),
      failures_(options.urls.size()),
      paho_(loop, options, std::move(identity), [this](const SessionEvent& event) {
        std::visit([this](const auto& item) { handle(item); }, event);
      }) {
  for (const std::string& url : options.urls) brokers_.push_back(parse_broker_url(url));
}

void Session::start() {
  retry_.after(0s, [this] { connect(); });
}

void Session::stop(std::function<void()> done) {
  stopped_ = std::move(done);
  stop_deadline_.after(connected() ? 2s : 0s, [this] { close(); });
  wake();
}

void Session::wake() {
  if (connected() && !wake_.pending()) wake_.after(0s, [this] { fill_window(); });
}

void Session::subscribe(Subscription subscription) {
  if (!connected()) return;
  // NATS, which speaks only 3.1.1, replicates each QoS 1 subscription, and cannot with a node down.
  if (!mqtt5_) subscription.qos = 0;
  subscribing_.emplace(++last_operation_, subscription.filter);
  paho_.subscribe(last_operation_, std::move(subscription));
}

void Session::unsubscribe(const std::string& filter) {
  if (connected()) paho_.unsubscribe(++last_operation_, filter);
}

void Session::catch_up(std::function<void()> done) {
  if (!connected()) return;
  markers_.emplace(last_operation_ + 1, std::move(done));
  send_marker(paho_wake_delay);
}

// A broker answers in order, and lets anyone unsubscribe, even a user who may publish nothing. It
// is repeated because Mosquitto drops acknowledgements too while a burst overflows its queue.
void Session::send_marker(Duration timeout) {
  if (markers_.empty()) return;
  unsubscribe(marker_filter);
  marker_retry_.after(timeout, [this] { send_marker(1s); });
}

void Session::connect() {
  const auto& broker = brokers_.at(current_);
  if (broker) {
    paho_.connect(*broker);
  } else {
    handle(ConnectFailed{broker.error()});
  }
}

void Session::connect_later() {
  current_ = 0;
  retry_.after(backoff_.next(), [this] { connect(); });
}

void Session::close() {
  state_ = State::closing;
  for (Timer* timer : {&retry_, &wake_, &stall_, &marker_retry_}) timer->cancel();
  stop_deadline_.after(3s, [this] { handle(Closed{}); });
  paho_.close();
}

void Session::handle(const Connected& event) {
  if (state_ != State::connecting) return;
  state_ = State::connected;
  mqtt5_ = event.mqtt5;
  connected_at_ = loop_.now();
  awake_at_ = connected_at_;
  check_for_pause();
  failures_.at(current_).clear();
  log::info("connected to the broker at {} (MQTT {})", to_url(*brokers_.at(current_)),
            event.mqtt5 ? "5" : "3.1.1");
  handlers_.connected();
  paho_.publish(unacknowledged_.begin(), unacknowledged_.end());
  fill_window();
}

void Session::handle(const ConnectFailed& event) {
  if (state_ != State::connecting) return;
  const auto& broker = brokers_.at(current_);
  const std::string failure =
      broker ? fmt::format("cannot connect to the broker at {}: {}", to_url(*broker), event.cause)
             : event.cause;
  if (std::exchange(failures_.at(current_), failure) != failure) log::warning("{}", failure);

  if (++current_ < brokers_.size()) {
    start();
  } else {
    connect_later();
    handlers_.down(fmt::to_string(fmt::join(failures_, "\n")));
  }
}

void Session::handle(const ConnectionLost& /*event*/) {
  on_connection_lost("the connection ended");
}

void Session::handle(const Closed& /*event*/) {
  stop_deadline_.cancel();
  if (const auto done = std::exchange(stopped_, {})) done();
}

void Session::handle(const Acknowledged& event) {
  if (!connected()) return;
  const bool refused = !event.refusal.empty();
  if (const auto published = unacknowledged_.extract(event.operation)) {
    const Outgoing& message = published.mapped();
    stall_.cancel();
    Expected<> outcome;
    if (refused) {
      report_refusal("publish", message.topic, event.refusal);
      outcome = fail("the broker refused to publish to {}: {}", message.topic, event.refusal);
    }
    if (message.sent) message.sent(outcome);
    wake();
  } else if (const auto subscribed = subscribing_.extract(event.operation)) {
    if (refused) report_refusal("subscribe", subscribed.mapped(), event.refusal);
  } else {
    while (!markers_.empty() && markers_.begin()->first <= event.operation) {
      markers_.extract(markers_.begin()).mapped()();
    }
  }
}

void Session::handle(const Incoming& event) {
  if (loop_.now() - awake_at_ > max_pause) check_for_pause();
  if (connected()) handlers_.message(event);
}

void Session::on_connection_lost(std::string_view cause) {
  if (!connected()) return;
  state_ = State::connecting;
  const std::string loss =
      fmt::format("lost the broker at {}: {}", to_url(*brokers_.at(current_)), cause);
  log::warning("{}", loss);
  // A broker that takes a client only to drop it again must not be hammered.
  if (loop_.now() - connected_at_ > 5s) backoff_.reset();
  connect_later();

  stall_.cancel();
  subscribing_.clear();
  markers_.clear();
  for (auto& [operation, message] : std::exchange(unacknowledged_, {})) {
    if (message.resend) {
      unacknowledged_.emplace(operation, std::move(message));
    } else if (message.sent) {
      message.sent(std::unexpected(loss));
    }
  }
  handlers_.down(loss);
}

void Session::fill_window() {
  if (!connected()) return;
  const OperationId before = last_operation_;
  while (unacknowledged_.size() < publish_window) {
    auto message = handlers_.next();
    if (!message) break;
    unacknowledged_.emplace(++last_operation_, std::move(*message));
  }
  paho_.publish(unacknowledged_.upper_bound(before), unacknowledged_.end());
  if (!unacknowledged_.empty()) {
    watch_for_stall();
  } else if (stopped_) {
    close();
  }
}

// While a process is frozen the kernel goes on receiving for it. Last night's command must not be
// read from there in the morning.
void Session::check_for_pause() {
  if (loop_.now() - std::exchange(awake_at_, loop_.now()) > max_pause) {
    on_connection_lost("this process was paused, so what arrived meanwhile is dropped");
  }
  if (connected()) pause_check_.after(2s, [this] { check_for_pause(); });
}

void Session::watch_for_stall() {
  if (stall_.pending()) return;
  stall_.after(paho_wake_delay, [this] {
    unsubscribe(marker_filter);
    // The keep-alive does not notice a broker that answers pings and has dropped a publish.
    stall_.after(20s, [this] { on_connection_lost("it acknowledges nothing"); });
  });
}

// One line for each reason: an ACL that bars one panel's topic bars thousands.
void Session::report_refusal(std::string_view action, const std::string& topic,
                             const std::string& why) {
  const std::string root = topic.substr(0, topic.find('/'));
  if (!refusals_.insert(fmt::format("{} {} {}", action, root, why)).second) return;
  log::warning("the broker refused to {} to {} ({}); check this user's rights in its ACL", action,
               topic, why);
}

}  // namespace panelfleet::bus
