#include "bus/paho_thread.hpp"

#include <mqtt/async_client.h>

#include <atomic>
#include <bit>
#include <utility>

#include "bus/broker_socket.hpp"
#include "core/text.hpp"
#include "loop/worker_thread.hpp"

namespace panelfleet::bus {
namespace {

constexpr auto connect_timeout = 5s;
constexpr auto keep_alive = 10s;

// Why a connect failed.
struct ConnectError {
  enum class Kind { timed_out, closed, old_protocol, refused };

  Kind kind = Kind::closed;
  std::string cause;
};

// What Paho carries from a request to its callback, in the space of a pointer.
struct CallbackContext {
  OperationId operation = 0;
  bool wake_loop = true;

  void* pack() const { return std::bit_cast<void*>((operation * 2) + (wake_loop ? 1 : 0)); }

  static CallbackContext of(const mqtt::token& token) {
    const auto packed = std::bit_cast<OperationId>(token.get_user_context());
    return {.operation = packed / 2, .wake_loop = packed % 2 == 1};
  }
};

// MQTT 3.1.1 answers with a small return code, and MQTT 5 with a reason code from 0x80.
int broker_code(const mqtt::token& token) {
  const int reason = token.get_reason_code();
  const int code = reason >= 0x80 && reason <= 0xFF ? reason : token.get_return_code();
  return code == 0xFF ? MQTTASYNC_FAILURE : code;  // Paho's own -1, cut to a byte.
}

std::string code_name(int code) {
  const char* name = MQTTReasonCode_toString(static_cast<MQTTReasonCodes>(code));
  return code >= 0x80 && name != nullptr ? fold(name) : fmt::format("code {}", code);
}

ConnectError explain_connack(int code, const MqttOptions& options) {
  using enum ConnectError::Kind;
  switch (code) {
    case 1:
    case 0x84:
      return {.kind = old_protocol, .cause = "it speaks neither MQTT 5 nor 3.1.1"};
    case 3:
      return {.kind = refused, .cause = "it is not ready for clients"};
    case 4:
    case 5:
    case 0x86:
    case 0x87:
      return {.kind = refused,
              .cause = options.username.empty()
                           ? "not authorised without a login; set username and password_file"
                           : fmt::format("not authorised as {}; check the username and password",
                                         quote(options.username))};
    default:
      if (code > 0) return {.kind = refused, .cause = "it refused: " + code_name(code)};
      return {
          .kind = closed,
          .cause = "it closed the connection; is that an MQTT port, and does it need mqtts://?"};
  }
}

mqtt::ssl_options tls_options(const MqttOptions& options) {
  mqtt::ssl_options tls;
  tls.set_enable_server_cert_auth(true);
  tls.set_verify(true);
  if (!options.ca_file.empty()) tls.set_trust_store(options.ca_file.string());
  if (!options.cert_file.empty()) tls.set_key_store(options.cert_file.string());
  if (!options.key_file.empty()) tls.set_private_key(options.key_file.string());
  return tls;
}

mqtt::message_ptr to_paho(const Outgoing& message) {
  return mqtt::make_message(message.topic, message.payload, 1, message.retain);
}

// Paho starts its threads with the first client and stops them with the last, and is not safe
// against one client's creation meeting another's end.
std::mutex paho_lifetime;

}  // namespace

class PahoThread::Impl final : public mqtt::callback, public mqtt::iaction_listener {
 public:
  Impl(Loop& loop, MqttOptions options, ClientIdentity identity,
       std::function<void(SessionEvent)> on_event)
      : options_(std::move(options)),
        identity_(std::move(identity)),
        events_(std::make_shared<SessionEventQueue>(loop, std::move(on_event))) {}

  ~Impl() override {
    closing_ = true;
    events_->close();
    thread_.stop();
    disconnect();
    drop_client();
  }

  void connect(Broker broker) {
    thread_.post([this, broker = std::move(broker)] {
      const auto connected = open(broker);
      events_->push(connected ? SessionEvent(*connected) : ConnectFailed{connected.error()});
    });
  }

  void close() {
    closing_ = true;
    thread_.post([this] {
      disconnect();
      events_->push(Closed{});
    });
  }

  void publish(std::vector<std::pair<OperationId, mqtt::message_ptr>> batch) {
    thread_.post([this, batch = std::move(batch)] {
      for (const auto& item : batch) {
        const CallbackContext context{.operation = item.first, .wake_loop = &item == &batch.back()};
        request(context, [&](void* packed) { client_->publish(item.second, packed, *this); });
      }
    });
  }

  void subscribe(OperationId operation, Subscription to) {
    thread_.post([this, operation, to = std::move(to)] {
      const mqtt::subscribe_options flags(to.not_own_messages, to.keep_retain_flag);
      request({.operation = operation},
              [&](void* packed) { client_->subscribe(to.filter, to.qos, packed, *this, flags); });
    });
  }

  void unsubscribe(OperationId operation, std::string filter) {
    thread_.post([this, operation, filter = std::move(filter)] {
      request({.operation = operation},
              [&](void* packed) { client_->unsubscribe(filter, packed, *this); });
    });
  }

 private:
  void request(CallbackContext context, const auto& call) {
    try {
      if (client_) call(context.pack());
    } catch (const mqtt::exception& error) {
      if (error.get_return_code() == MQTTASYNC_DISCONNECTED) {
        events_->push(ConnectionLost{});
      } else {
        events_->push(Acknowledged{.operation = context.operation, .refusal = error.what()});
      }
    }
  }

  Expected<Connected> open(const Broker& broker) {
    using enum ConnectError::Kind;
    disconnect();
    drop_client();
    // This also keeps a DNS outage from under Paho's lock, where it would stall other clients.
    if (const auto ready = check_before_connecting(broker, options_); !ready) {
      return std::unexpected(ready.error());
    }
    int version = MQTTVERSION_5;
    auto connect_error = try_connect(broker, version);
    if (connect_error && connect_error->kind == closed && !closing_) {
      if (const auto reachable = check_transport(broker, options_); !reachable) {
        return std::unexpected(reachable.error());
      }
      // Hanging up is what some old brokers do to MQTT 5, but also what a proxy does in an outage.
      // So MQTT 5 gets another try once the broker has been seen to be up.
      connect_error = try_connect(broker, MQTTVERSION_3_1_1);
      if (connect_error) return std::unexpected(connect_error->cause);
      connect_error = try_connect(broker, version);
    }
    if (connect_error && (connect_error->kind == closed || connect_error->kind == old_protocol)) {
      version = MQTTVERSION_3_1_1;
      connect_error = try_connect(broker, version);
    }
    if (connect_error) return std::unexpected(connect_error->cause);
    socket_.find(broker.endpoint.port);
    return Connected{.mqtt5 = version == MQTTVERSION_5};
  }

  // Each attempt has a new client, so that nothing of an earlier connection is left in it.
  std::optional<ConnectError> try_connect(const Broker& broker, int version) {
    ConnectError timed_out{.kind = ConnectError::Kind::timed_out, .cause = "no answer in time"};
    if (closing_) return timed_out;
    mqtt::token_ptr token;
    try {
      create_client(broker, version);
      token = client_->connect(connect_options(broker, version));
      const Instant deadline = std::chrono::steady_clock::now() + connect_timeout;
      while (!token->wait_for(50ms)) {
        if (closing_ || std::chrono::steady_clock::now() > deadline) return timed_out;
      }
      return std::nullopt;
    } catch (const mqtt::exception& error) {
      if (token) return explain_connack(broker_code(*token), options_);
      return ConnectError{.kind = ConnectError::Kind::refused, .cause = error.what()};
    }
  }

  void create_client(const Broker& broker, int version) {
    drop_client();
    const std::string uri = (broker.tls ? "ssl://" : "tcp://") + to_string(broker.endpoint);
    // Subscriptions waiting to be sent count against this limit too. The session bounds both.
    constexpr int buffered = 65535;
    const std::scoped_lock lock(paho_lifetime);
    client_ = std::make_unique<mqtt::async_client>(uri, identity_.client_id,
                                                   mqtt::create_options_builder()
                                                       .mqtt_version(version)
                                                       .max_buffered_messages(buffered)
                                                       .finalize());
    client_->set_callback(*this);
  }

  mqtt::connect_options connect_options(const Broker& broker, int version) const {
    mqtt::connect_options connect;
    connect.set_mqtt_version(version);
    if (version == MQTTVERSION_5) {
      connect.set_clean_start(true);
    } else {
      connect.set_clean_session(true);
    }
    connect.set_keep_alive_interval(keep_alive);
    if (!options_.username.empty()) connect.set_user_name(options_.username);
    if (!options_.username.empty() && !options_.password.empty()) {
      connect.set_password(options_.password);
    }
    if (identity_.will) connect.set_will(mqtt::will_options(*to_paho(*identity_.will)));
    if (broker.tls) connect.set_ssl(tls_options(options_));
    return connect;
  }

  void disconnect() {
    if (!client_ || !client_->is_connected()) return;
    try {
      if (identity_.will) client_->publish(to_paho(*identity_.will))->wait_for(1s);
      client_->disconnect()->wait_for(1s);
    } catch (const mqtt::exception&) {
      // The connection has broken, so the broker publishes the will itself.
      return;
    }
  }

  void drop_client() {
    socket_.forget();
    const std::scoped_lock lock(paho_lifetime);
    client_.reset();
  }

  // Paho calls these four on its own threads.

  void message_arrived(mqtt::const_message_ptr message) override {
    events_->push(Incoming{.topic = message->get_topic(),
                           .payload = message->get_payload_str(),
                           .retained = message->is_retained()});
  }

  void connection_lost(const std::string& /*cause*/) override { events_->push(ConnectionLost{}); }

  void on_success(const mqtt::token& token) override {
    socket_.acknowledge_now();
    const CallbackContext context = CallbackContext::of(token);
    events_->push(Acknowledged{.operation = context.operation}, context.wake_loop);
  }

  void on_failure(const mqtt::token& token) override {
    const int code = broker_code(token);
    if (code < 0x80) {
      events_->push(ConnectionLost{});
      return;
    }
    events_->push(Acknowledged{.operation = CallbackContext::of(token).operation,
                               .refusal = code == 0x80 ? "not allowed" : code_name(code)});
  }

  const MqttOptions options_;
  const ClientIdentity identity_;
  const std::shared_ptr<SessionEventQueue> events_;
  std::atomic<bool> closing_ = false;

  std::unique_ptr<mqtt::async_client> client_;
  BrokerSocket socket_;
  WorkerThread thread_;
};

PahoThread::PahoThread(Loop& loop, MqttOptions options, ClientIdentity identity,
                       std::function<void(SessionEvent)> on_event)
    : impl_(std::make_unique<Impl>(loop, std::move(options), std::move(identity),
                                   std::move(on_event))) {}

PahoThread::~PahoThread() = default;

void PahoThread::connect(Broker broker) { impl_->connect(std::move(broker)); }

void PahoThread::close() { impl_->close(); }

void PahoThread::subscribe(OperationId operation, Subscription subscription) {
  impl_->subscribe(operation, std::move(subscription));
}

void PahoThread::unsubscribe(OperationId operation, std::string filter) {
  impl_->unsubscribe(operation, std::move(filter));
}

void PahoThread::publish(PublishBatch::const_iterator first, PublishBatch::const_iterator last) {
  std::vector<std::pair<OperationId, mqtt::message_ptr>> batch;
  for (; first != last; ++first) batch.emplace_back(first->first, to_paho(first->second));
  if (!batch.empty()) impl_->publish(std::move(batch));
}

}  // namespace panelfleet::bus
