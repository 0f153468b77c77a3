#include "bus/paho_client.hpp"

#include <sched.h>

#include <atomic>
#include <utility>

#include "bus/connect_checks.hpp"
#include "bus/paho_connection.hpp"
#include "core/http_proxy.hpp"
#include "core/text.hpp"
#include "loop/worker_thread.hpp"

namespace panelfleet::bus {
namespace {

// Paho's sending thread now and then misses the signal that work is waiting, and sleeps for a
// second. Any further request wakes it, so one is made when the broker is silent for this long.
constexpr Duration paho_wake_delay = 25ms;
// Waking the loop costs more than a message, so it hears of so many acknowledgements at once.
constexpr size_t acknowledgements_per_wake = 64;
// For this file's own requests, which the listener never hears of.
constexpr OperationId own_operation = 0;

bool means_old_protocol(int code) {
  return code == 1 || code == MQTTREASONCODE_UNSUPPORTED_PROTOCOL_VERSION;
}

// The small codes are those of MQTT 3.1.1.
std::string explain_connect_failure(int code, const MqttOptions& options,
                                    const ClientIdentity& identity) {
  if (means_old_protocol(code)) return "it speaks neither MQTT 5 nor 3.1.1";
  switch (code) {
    case PahoConnection::timed_out:
      return "no answer in time";
    case PahoConnection::hung_up:
      return "it closed the connection; is that an MQTT port, and does it need mqtts://?";
    case 2:
    case MQTTREASONCODE_CLIENT_IDENTIFIER_NOT_VALID:
      return fmt::format("it refused the client id {}; set client_id to one that it takes",
                         quote(identity.client_id));
    case 3:
      return "it is not ready for clients";
    case 4:
    case 5:
    case MQTTREASONCODE_BAD_USER_NAME_OR_PASSWORD:
    case MQTTREASONCODE_NOT_AUTHORIZED:
      return options.username.empty()
                 ? "not authorised without a login; set username and password_file"
                 : fmt::format("not authorised as {}; check the username and password",
                               quote(options.username));
    default:
      return "it refused: " + reason_name(code);
  }
}

// This thread and Paho's two, which inherit the policy, share one lock. By default each would
// preempt the others for every message, which doubles their CPU.
void stop_preempting() {
  const sched_param none{};
  sched_setscheduler(0, SCHED_BATCH, &none);
}

// Lives on the loop, and hands every call to a thread of its own, in order.
class PahoClient final : public MqttClient {
 public:
  PahoClient(Loop& loop, MqttOptions options)
      : loop_(loop),
        options_(std::move(options)),
        events_(std::make_shared<MqttEventQueue>(loop, std::bind_front(&PahoClient::tell, this))) {
    // Paho 1.3.12 sends MQTT through these, ignores `no_proxy`, and has no option against it.
    take_http_proxies();
    thread_.post(stop_preempting);
  }

  ~PahoClient() override {
    closing_ = true;
    events_->close();
    thread_.stop();
    connection_.reset();
  }

  void listen(Listener listener) override { listener_ = std::move(listener); }

  void connect(Broker broker, ClientIdentity identity) override {
    stop_timers();
    thread_.post([this, broker = std::move(broker), identity = std::move(identity)] {
      if (const Expected<> opened = open({.broker = broker, .identity = identity})) {
        connection_->announce();
      } else {
        events_->push(ConnectFailed{opened.error()});
      }
    });
  }

  void close() override {
    closing_ = true;
    stop_timers();
    thread_.post([this] {
      connection_.reset();
      events_->push(Closed{});
    });
  }

  void subscribe(OperationId operation, Subscription subscription) override {
    request(operation, [operation, to = std::move(subscription)](PahoConnection& connection) {
      connection.subscribe(operation, to);
    });
  }

  void unsubscribe(OperationId operation, std::string filter) override {
    request(operation, [operation, from = std::move(filter)](PahoConnection& connection) {
      connection.unsubscribe(operation, from);
    });
  }

  void publish(OperationId first, Batch batch) override {
    const OperationId last = first + batch->size() - 1;
    request(last, [first, last, messages = std::move(batch)](PahoConnection& connection) {
      OperationId operation = first;
      for (const Message& message : *messages) {
        connection.publish(operation, message, (last - operation) % acknowledgements_per_wake == 0);
        ++operation;
      }
    });
  }

 private:
  void request(OperationId last, auto call) {
    thread_.post([this, job = std::move(call)] {
      if (connection_) job(*connection_);
    });
    if (last == own_operation) return;
    awaited_ = last;
    if (!silence_.pending()) watch_for_silence();
  }

  void tell(const MqttEvent& event) {
    if (const auto* acknowledged = std::get_if<Acknowledged>(&event)) {
      if (acknowledged->operation == own_operation) return;
      if (acknowledged->operation == awaited_) silence_.cancel();
      heard_ = true;
    } else if (std::holds_alternative<Connected>(event)) {
      keep_alive_early();
    } else if (std::holds_alternative<ConnectionLost>(event)) {
      stop_timers();
    }
    listener_(event);
  }

  void send_marker() { unsubscribe(own_operation, marker_filter); }

  void watch_for_silence() {
    heard_ = false;
    silence_.after(paho_wake_delay, [this] { heard_ ? watch_for_silence() : send_marker(); });
  }

  // Paho keeps to the keep-alive that it asked for, and not to a shorter one from the broker.
  void keep_alive_early() {
    const Duration limit = server_keep_alive_;
    if (limit >= PahoConnection::keep_alive) return;
    keep_alive_.after(limit / 2, [this] {
      send_marker();
      keep_alive_early();
    });
  }

  void stop_timers() {
    silence_.cancel();
    keep_alive_.cancel();
  }

  // The rest runs on the thread.

  Expected<> open(PahoConnection::Attempt attempt) {
    connection_.reset();
    // This also keeps a DNS outage from under Paho's lock, where it would stall other clients.
    if (auto ready = check_before_connecting(attempt.broker, options_); !ready) return ready;

    auto accepted = try_connect(attempt);
    const auto failed_with = [&](int code) { return !accepted && accepted.error() == code; };
    if (failed_with(PahoConnection::hung_up) && !closing_) {
      if (auto reachable = check_transport(attempt.broker, options_); !reachable) return reachable;
      // Hanging up is what some old brokers do to MQTT 5, but also what a proxy does in an outage.
      // So MQTT 5 gets another try once the broker has been seen to be up.
      attempt.mqtt5 = false;
      accepted = try_connect(attempt);
      attempt.mqtt5 = accepted.has_value();
      if (attempt.mqtt5) accepted = try_connect(attempt);
    }
    while (!accepted && ask_for_less(attempt, accepted.error())) accepted = try_connect(attempt);
    if (!accepted) {
      return std::unexpected(explain_connect_failure(accepted.error(), options_, attempt.identity));
    }
    if (!accepted->has_wildcards) {
      connection_.reset();
      return fail("it takes no subscriptions with wildcards; turn them on in the broker");
    }
    server_keep_alive_ = accepted->server_keep_alive.value_or(PahoConnection::keep_alive);
    return {};
  }

  // Changes an attempt that failed with `code`, if that can help.
  static bool ask_for_less(PahoConnection::Attempt& attempt, int code) {
    if (code == MQTTREASONCODE_QOS_NOT_SUPPORTED)
      return std::exchange(attempt.assumed.max_qos, 0) > 0;
    if (code == MQTTREASONCODE_RETAIN_NOT_SUPPORTED)
      return std::exchange(attempt.assumed.retains, false);
    return (code == PahoConnection::hung_up || means_old_protocol(code)) &&
           std::exchange(attempt.mqtt5, false);
  }

  std::expected<PahoConnection::Accepted, int> try_connect(const PahoConnection::Attempt& attempt) {
    if (closing_) return std::unexpected(PahoConnection::timed_out);
    return connection_.emplace(*events_, attempt).open(options_, closing_);
  }

  Loop& loop_;
  const MqttOptions options_;
  const std::shared_ptr<MqttEventQueue> events_;
  std::atomic<bool> closing_ = false;
  std::atomic<Duration> server_keep_alive_;

  Listener listener_;
  // The latest request, and whether any was acknowledged since `silence_` was set.
  OperationId awaited_ = 0;
  bool heard_ = false;
  Timer silence_{loop_};
  Timer keep_alive_{loop_};

  std::optional<PahoConnection> connection_;
  WorkerThread thread_;
};

}  // namespace

std::unique_ptr<MqttClient> make_paho_client(Loop& loop, MqttOptions options) {
  return std::make_unique<PahoClient>(loop, std::move(options));
}

}  // namespace panelfleet::bus
