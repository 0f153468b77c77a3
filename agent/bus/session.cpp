#include "bus/session.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/log.hpp"
#include "core/text.hpp"

namespace panelfleet::bus {
namespace {

// Longer than the broker waits for a sign of life.
constexpr auto max_pause = 20s;
constexpr auto max_stall = 20s;
// About the least that the client needs for one.
constexpr auto time_for_a_message = std::chrono::microseconds(50);
// Longer than any pause before a reconnect, so that two clients with one id never outlast it.
constexpr auto short_connection = 8s;
constexpr int short_connections_of_shared_id = 2;

BrokerFaults::Subject subject_of(const Message& message) {
  using enum BrokerFaults::Subject::Action;
  return {.action = message.retained ? retain : publish, .topic = message.topic};
}

BrokerFaults::Subject subscription_to(const std::string& filter) {
  return {.action = BrokerFaults::Subject::Action::subscribe, .topic = filter};
}

}  // namespace

Session::Session(Clock& clock, std::unique_ptr<MqttClient> client,
                 const std::vector<std::string>& urls, Handlers handlers)
    : clock_(clock),
      handlers_(std::move(handlers)),
      failures_(urls.size()),
      faults_(clock, {.retry = std::bind_front(&Session::retry, this),
                      .changed =
                          [this](const std::vector<std::string>& lines) {
                            if (handlers_.faults) handlers_.faults(lines);
                          }}),
      client_(std::move(client)) {
  for (const std::string& url : urls) brokers_.push_back(parse_broker_url(url).value());
  client_->listen([this](const MqttEvent& event) {
    std::visit([this](const auto& item) { handle(item); }, event);
  });
}

void Session::start(ClientIdentity identity) {
  identity_ = std::move(identity);
  reconnect_.after(0s, [this] { connect(); });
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
  if (!connack_.mqtt5) subscription.qos = 0;
  subscribing_.emplace(++last_operation_, subscription);
  client_->subscribe(last_operation_, std::move(subscription));
}

void Session::unsubscribe(const std::string& filter) {
  if (!connected()) return;
  std::erase_if(subscribing_, [&](const auto& entry) { return entry.second.filter == filter; });
  if (refused_subscriptions_.erase(filter) > 0) faults_.accepted(subscription_to(filter));
  client_->unsubscribe(++last_operation_, filter);
}

void Session::catch_up(std::function<void()> done) {
  if (!connected()) return;
  markers_.emplace(last_operation_ + 1, Marker{.done = std::move(done)});
  send_marker();
}

// A broker lets anyone unsubscribe, even a user who may publish nothing. It is repeated because
// Mosquitto drops acknowledgements too while a burst overflows its queue.
void Session::send_marker() {
  client_->unsubscribe(++last_operation_, marker_filter);
  marker_retry_.after(1s, [this] {
    for (auto& [operation, marker] : markers_) marker.repeated = true;
    if (!markers_.empty()) send_marker();
  });
}

void Session::connect() { client_->connect(brokers_.at(current_), identity_); }

void Session::connect_later() {
  current_ = 0;
  reconnect_.after(backoff_.next(), [this] { connect(); });
}

void Session::close() {
  state_ = State::closing;
  for (Timer* timer : {&reconnect_, &wake_, &liveness_check_, &marker_retry_}) timer->cancel();
  faults_.suspend();
  stop_deadline_.after(3s, [this] { handle(Closed{}); });
  client_->close();
}

void Session::handle(const Connected& event) {
  if (state_ != State::connecting) return;
  state_ = State::connected;
  connack_ = event;
  needed_window_ = max_window;
  connected_at_ = clock_.now();
  awake_at_ = connected_at_;
  check_liveness();
  failures_.at(current_).clear();
  log::info("connected to the broker at {} (MQTT {})", to_url(brokers_.at(current_)),
            event.mqtt5 ? "5" : "3.1.1");
  note_limits();
  handlers_.connected();
  fill_window();
}

void Session::note_limits() {
  faults_.reset();
  if (connack_.limits.max_qos == 0) {
    faults_.note(
        "the broker takes only QoS 0, so results and events may be lost; raise its maximum QoS");
  }
  if (!connack_.limits.retains) {
    faults_.note(
        "the broker keeps no retained messages, so a new client finds no site; turn them on");
  }
}

void Session::handle(const ConnectFailed& event) {
  if (state_ != State::connecting) return;
  const std::string failure = fmt::format("cannot connect to the broker at {}: {}",
                                          to_url(brokers_.at(current_)), event.cause);
  if (std::exchange(failures_.at(current_), failure) != failure) log::warning("{}", failure);

  if (++current_ < brokers_.size()) {
    reconnect_.after(0s, [this] { connect(); });
  } else {
    short_connections_ = 0;  // An outage, and not another client, has ended them.
    connect_later();
    handlers_.down(fmt::to_string(fmt::join(failures_, "\n")));
  }
}

void Session::handle(const ConnectionLost& event) { on_connection_lost(event.cause); }

void Session::handle(const Closed& /*event*/) {
  stop_deadline_.cancel();
  if (const auto done = std::exchange(stopped_, {})) done();
}

void Session::handle(const Acknowledged& event) {
  if (!connected()) return;
  const auto found = std::ranges::find(in_flight_, event.operation, &InFlight::operation);
  if (found != in_flight_.end()) {
    const InFlight published = std::move(*found);
    in_flight_.erase(found);
    finish_publish(published, event);
    return;
  }
  if (auto subscribed = subscribing_.extract(event.operation)) {
    finish_subscribe(std::move(subscribed.mapped()), event);
  } else {
    for (auto& [operation, marker] : markers_) marker.answered |= operation <= event.operation;
  }
  finish_markers();
}

void Session::handle(const Message& event) {
  if (connected() && clock_.now() - awake_at_ > max_pause) check_liveness();
  if (connected()) handlers_.message(event);
}

void Session::on_connection_lost(std::string_view cause) {
  if (!connected()) return;
  state_ = State::connecting;
  const std::string loss =
      fmt::format("lost the broker at {}: {}", to_url(brokers_.at(current_)), cause);
  log::warning("{}", loss);
  // A broker that takes a client only to drop it again must not be hammered.
  if (clock_.now() - connected_at_ > short_connection) {
    backoff_.reset();
    short_connections_ = 0;
  } else {
    on_short_connection();
  }
  connect_later();

  faults_.suspend();
  marker_retry_.cancel();
  subscribing_.clear();
  refused_subscriptions_.clear();
  markers_.clear();
  bytes_in_flight_ = 0;
  stalled_since_.reset();
  const Delivery lost{.outcome = Delivery::Outcome::lost, .cause = loss};
  for (const InFlight& published : std::exchange(in_flight_, {})) {
    if (published.sent) published.sent(lost);
  }
  handlers_.down(loss);
}

// Two clients with one id end each other's connections, and few brokers say so.
void Session::on_short_connection() {
  if (++short_connections_ == short_connections_of_shared_id && !identity_.id_is_fixed) {
    constexpr size_t digits = 8;
    std::string& id = identity_.client_id;
    id = id.substr(0, id.rfind('-') + 1) + random_hex(digits);
  }
  if (short_connections_ != 2 * short_connections_of_shared_id) return;
  if (identity_.id_is_fixed) {
    log::error("the broker keeps ending the connection; does another client have the client_id {}?",
               quote(identity_.client_id));
  }
  if (!in_flight_.empty()) {
    log::error(
        "the broker keeps ending the connection, last before it acknowledged {} bytes for {}; "
        "check this user's rights, and the broker's limit on the size of a message",
        packet_size(in_flight_.front().message()), in_flight_.front().message().topic);
  }
}

void Session::fill_window() {
  if (!connected()) return;
  const OperationId first = last_operation_ + 1;
  const auto batch = std::make_shared<std::vector<Message>>();
  // Their owners hear of them afterwards, since they may then make requests of their own.
  std::vector<std::function<void()>> oversized;
  while (has_room()) {
    std::optional<Outgoing> outgoing = handlers_.next();
    if (!outgoing) break;
    Message& message = outgoing->message;
    const size_t limit = connack_.limits.max_packet_size;
    const bool too_large = packet_size(message) > limit;
    if (too_large) {
      const Delivery delivery{.outcome = Delivery::Outcome::too_large,
                              .cause = faults_.too_large(subject_of(message), limit)};
      if (auto sent = std::exchange(outgoing->sent, {})) {
        oversized.emplace_back(std::bind_front(std::move(sent), delivery));
      }
      message.payload.clear();
      if (!outgoing->clear_if_too_large || packet_size(message) > limit) continue;
    }
    bytes_in_flight_ += packet_size(message);
    in_flight_.push_back({.operation = ++last_operation_,
                          .batch = batch,
                          .index = batch->size(),
                          .sent_at = clock_.now(),
                          .sent = std::move(outgoing->sent),
                          .is_substitute = too_large});
    batch->push_back(std::move(message));
  }
  if (!batch->empty()) client_->publish(first, batch);
  for (const auto& tell : oversized) tell();
  if (!oversized.empty()) {
    wake();
  } else if (in_flight_.empty() && stopped_) {
    close();
  }
}

bool Session::has_room() const {
  const size_t allowed = connack_.mqtt5 ? connack_.limits.receive_maximum : unstated_window;
  return in_flight_.size() < std::min(allowed, needed_window_) &&
         bytes_in_flight_ < max_window_bytes;
}

void Session::finish_publish(const InFlight& published, const Acknowledged& answer) {
  const Message& message = published.message();
  bytes_in_flight_ -= packet_size(message);
  stalled_since_.reset();
  const size_t in_a_round_trip = (clock_.now() - published.sent_at) / time_for_a_message;
  needed_window_ = std::clamp(in_a_round_trip, near_window, needed_window_);
  Delivery delivery;
  if (answer.too_large) {
    delivery = {.outcome = Delivery::Outcome::too_large,
                .cause = faults_.too_large(subject_of(message), 0)};
  } else if (!answer.refusal.empty()) {
    delivery = {.outcome = Delivery::Outcome::refused,
                .cause = faults_.refused(subject_of(message), answer.refusal)};
  } else if (!faults_.empty() && !published.is_substitute) {
    faults_.accepted(subject_of(message));
  }
  if (published.sent) published.sent(delivery);
  wake();
}

void Session::finish_subscribe(Subscription subscription, const Acknowledged& answer) {
  const BrokerFaults::Subject subject = subscription_to(subscription.filter);
  if (answer.refusal.empty()) {
    refused_subscriptions_.erase(subject.topic);
    faults_.accepted(subject);
  } else {
    refused_subscriptions_.insert_or_assign(subject.topic, std::move(subscription));
    faults_.refused(subject, answer.refusal);
  }
}

// Some brokers answer out of order, so a marker also waits for the subscriptions before it.
void Session::finish_markers() {
  while (!markers_.empty() && markers_.begin()->second.answered) {
    const auto later = subscribing_.upper_bound(markers_.begin()->first);
    if (later != subscribing_.begin() && !markers_.begin()->second.repeated) return;
    subscribing_.erase(subscribing_.begin(), later);
    markers_.extract(markers_.begin()).mapped().done();
  }
}

void Session::retry(const BrokerFaults::Subject& subject) {
  if (subject.action == BrokerFaults::Subject::Action::subscribe) {
    const auto found = refused_subscriptions_.find(subject.topic);
    if (found != refused_subscriptions_.end()) subscribe(found->second);
  } else if (handlers_.retry) {
    handlers_.retry(subject.topic);
    wake();
  }
}

void Session::check_liveness() {
  const Instant now = clock_.now();
  if (!in_flight_.empty() && !stalled_since_) stalled_since_ = now;
  if (now - std::exchange(awake_at_, now) > max_pause) {
    // While a process is frozen the kernel goes on receiving for it. Last night's command must not
    // be read from there in the morning.
    on_connection_lost("this process was paused, so what arrived meanwhile is dropped");
  } else if (now - stalled_since_.value_or(now) >= max_stall) {
    // The keep-alive does not notice a broker that answers pings and has dropped a publish.
    on_connection_lost("it acknowledges nothing");
  }
  if (connected()) liveness_check_.after(2s, [this] { check_liveness(); });
}

}  // namespace panelfleet::bus
