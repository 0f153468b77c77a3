#include "bus/paho_connection.hpp"

#include <algorithm>
#include <utility>

#include "core/text.hpp"

namespace panelfleet::bus {
namespace {

constexpr auto connect_timeout = 5s;

// Paho starts its threads with the first handle and stops them with the last, and is not safe
// against one's creation meeting another's end.
std::mutex paho_lifetime;
// A second time would reset Paho's locks under its running threads.
std::once_flag paho_set_up;

// OpenSSL sets itself up when it is needed. Paho would load all of it for a plain connection too.
void set_up_paho() {
  MQTTAsync_init_options options = MQTTAsync_init_options_initializer;
  options.do_openssl_init = 0;
  MQTTAsync_global_init(&options);
}

// MQTT 3.1.1 answers with a small return code, and MQTT 5 with a reason code from 0x80. Paho's own
// codes are negative, or cut to a byte.
int failure_code(int code) { return code <= 0 || code == 0xFF ? PahoConnection::hung_up : code; }
int failure_code(const MQTTAsync_failureData& failure) { return failure_code(failure.code); }
int failure_code(const MQTTAsync_failureData5& failure) {
  return failure_code(failure.code != 0 ? failure.code : static_cast<int>(failure.reasonCode));
}

PahoConnection::Accepted read_connack(MQTTProperties& properties) {
  const auto number = [&](MQTTPropertyCodes code) -> std::optional<uint32_t> {
    if (MQTTProperties_hasProperty(&properties, code) == 0) return std::nullopt;
    return static_cast<uint32_t>(MQTTProperties_getNumericValue(&properties, code));
  };
  PahoConnection::Accepted accepted;
  BrokerLimits& limits = accepted.limits;
  if (const auto count = number(MQTTPROPERTY_CODE_RECEIVE_MAXIMUM); count > 0U) {
    limits.receive_maximum = *count;
  }
  if (const auto bytes = number(MQTTPROPERTY_CODE_MAXIMUM_PACKET_SIZE); bytes > 0U) {
    limits.max_packet_size = *bytes;
  }
  if (number(MQTTPROPERTY_CODE_MAXIMUM_QOS) == 0U) limits.max_qos = 0;
  limits.retains = number(MQTTPROPERTY_CODE_RETAIN_AVAILABLE) != 0U;
  if (const auto seconds = number(MQTTPROPERTY_CODE_SERVER_KEEP_ALIVE); seconds > 0U) {
    accepted.server_keep_alive = std::chrono::seconds(*seconds);
  }
  accepted.has_wildcards = number(MQTTPROPERTY_CODE_WILDCARD_SUBSCRIPTION_AVAILABLE) != 0U;
  return accepted;
}

const char* text_or_null(const std::string& text) { return text.empty() ? nullptr : text.c_str(); }

}  // namespace

std::string reason_name(int code) {
  const char* name = MQTTReasonCode_toString(static_cast<MQTTReasonCodes>(code));
  return code >= 0x80 && name != nullptr ? fold(name) : fmt::format("code {}", code);
}

// Paho has a pair of callbacks for each version of MQTT, and refuses the other pair. `End` gets the
// context, and 0 or the code of the failure.
template <void (*End)(void*, int), class Options>
void PahoConnection::set_callbacks(Options& options, void* context) const {
  const auto succeeded = [](void* given, auto* /*success*/) { End(given, 0); };
  const auto failed = [](void* given, auto* failure) { End(given, failure_code(*failure)); };
  options.context = context;
  if (attempt_.mqtt5) {
    options.onSuccess5 = succeeded;
    options.onFailure5 = failed;
  } else {
    options.onSuccess = succeeded;
    options.onFailure = failed;
  }
}

void PahoConnection::expect_end(auto& options) {
  set_callbacks<end_wait>(options, this);
  const std::scoped_lock lock(mutex_);
  end_code_.reset();
}

void PahoConnection::request(OperationId operation, bool wake_loop, const auto& call) {
  std::unique_lock lock(mutex_);
  auto* pending = requests_.new_object<Request>(
      Request{.connection = this, .operation = operation, .wake_loop = wake_loop});
  lock.unlock();
  MQTTAsync_responseOptions response = MQTTAsync_responseOptions_initializer;
  set_callbacks<end_request>(response, pending);

  const int code = call(response);
  if (code == MQTTASYNC_SUCCESS) return;
  free_request(pending);
  if (code == MQTTASYNC_DISCONNECTED) {
    lose({});
  } else {
    events_.push(Acknowledged{.operation = operation, .refusal = fold(MQTTAsync_strerror(code))});
  }
}

PahoConnection::~PahoConnection() {
  if (handle_ == nullptr) return;
  {
    const std::scoped_lock lock(mutex_);
    announced_ = false;
  }
  disconnect();
  socket_.forget();
  const std::scoped_lock lock(paho_lifetime);
  MQTTAsync_destroy(&handle_);
}

std::expected<PahoConnection::Accepted, int> PahoConnection::open(
    const MqttOptions& options, const std::atomic<bool>& cancelled) {
  if (!create_handle() || start_connect(options) != MQTTASYNC_SUCCESS) {
    return std::unexpected(hung_up);
  }
  const Instant deadline = std::chrono::steady_clock::now() + connect_timeout;
  while (!cancelled && std::chrono::steady_clock::now() < deadline) {
    const std::optional<int> code = wait(50ms);
    if (code == 0) return accepted_;
    if (code) return std::unexpected(*code);
  }
  return std::unexpected(timed_out);
}

void PahoConnection::announce() {
  socket_.find(attempt_.broker.endpoint.port);
  events_.push(Connected{.mqtt5 = attempt_.mqtt5, .limits = accepted_.limits});
  std::unique_lock lock(mutex_);
  announced_ = true;
  const std::optional<ConnectionLost> early_loss = loss_;
  lock.unlock();
  if (early_loss) events_.push(*early_loss);
}

void PahoConnection::publish(OperationId operation, const Message& message, bool wake_loop) {
  request(operation, wake_loop, [&](auto& response) { return send(message, response); });
}

void PahoConnection::subscribe(OperationId operation, const Subscription& subscription) {
  request(operation, true, [&](auto& response) {
    response.subscribeOptions.noLocal = subscription.not_own_messages;
    response.subscribeOptions.retainAsPublished = subscription.keep_retain_flag;
    return MQTTAsync_subscribe(handle_, subscription.filter.c_str(), subscription.qos, &response);
  });
}

void PahoConnection::unsubscribe(OperationId operation, const std::string& filter) {
  request(operation, true, [&](auto& response) {
    return MQTTAsync_unsubscribe(handle_, filter.c_str(), &response);
  });
}

bool PahoConnection::create_handle() {
  const std::string uri =
      (attempt_.broker.tls ? "ssl://" : "tcp://") + to_string(attempt_.broker.endpoint);
  MQTTAsync_createOptions create = MQTTAsync_createOptions_initializer;
  create.MQTTVersion = attempt_.mqtt5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1;
  // The default of 100 also counts what waits while connected. The session bounds that itself.
  create.maxBufferedMessages = 65535;

  std::call_once(paho_set_up, set_up_paho);
  const std::scoped_lock lock(paho_lifetime);
  if (MQTTAsync_createWithOptions(&handle_, uri.c_str(), attempt_.identity.client_id.c_str(),
                                  MQTTCLIENT_PERSISTENCE_NONE, nullptr,
                                  &create) != MQTTASYNC_SUCCESS) {
    return false;
  }
  const auto on_lost = [](void* self, char* /*cause*/) {
    static_cast<PahoConnection*>(self)->lose({});
  };
  const auto on_message = [](void* self, char* topic, int /*length*/, MQTTAsync_message* message) {
    const auto* payload = static_cast<const char*>(message->payload);
    static_cast<PahoConnection*>(self)->events_.push(
        Message{.topic = topic,
                .payload = {payload, payload + message->payloadlen},
                .retained = message->retained != 0});
    MQTTAsync_freeMessage(&message);
    MQTTAsync_free(topic);
    return 1;
  };
  // After a broker's DISCONNECT, Paho calls this one and not `on_lost`.
  const auto on_disconnect = [](void* self, MQTTProperties* /*properties*/, MQTTReasonCodes code) {
    const std::string reason = code >= 0x80 ? fmt::format(" ({})", reason_name(code)) : "";
    static_cast<PahoConnection*>(self)->lose({.cause = "it ended the connection" + reason});
  };
  MQTTAsync_setCallbacks(handle_, this, on_lost, on_message, nullptr);
  MQTTAsync_setDisconnected(handle_, this, on_disconnect);
  return true;
}

int PahoConnection::start_connect(const MqttOptions& options) {
  MQTTAsync_connectOptions connect = MQTTAsync_connectOptions_initializer;
  connect.MQTTVersion = attempt_.mqtt5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1;
  connect.cleanstart = attempt_.mqtt5 ? 1 : 0;
  connect.cleansession = attempt_.mqtt5 ? 0 : 1;
  connect.keepAliveInterval = static_cast<int>(keep_alive.count());
  connect.username = text_or_null(options.username);
  if (connect.username != nullptr) connect.password = text_or_null(options.password);

  MQTTAsync_willOptions will = MQTTAsync_willOptions_initializer;
  if (const auto& message = attempt_.identity.will) {
    will.topicName = message->topic.c_str();
    will.message = message->payload.c_str();
    will.retained = message->retained && attempt_.assumed.retains ? 1 : 0;
    will.qos = attempt_.assumed.max_qos;
    connect.will = &will;
  }

  MQTTAsync_SSLOptions tls = MQTTAsync_SSLOptions_initializer;
  tls.verify = 1;  // The host name too.
  tls.trustStore = text_or_null(options.ca_file.native());
  tls.keyStore = text_or_null(options.cert_file.native());
  tls.privateKey = text_or_null(options.key_file.native());
  if (attempt_.broker.tls) connect.ssl = &tls;

  expect_end(connect);
  if (attempt_.mqtt5) {
    connect.onSuccess5 = [](void* context, MQTTAsync_successData5* connack) {
      auto* self = static_cast<PahoConnection*>(context);
      const Accepted accepted = read_connack(connack->properties);
      {
        const std::scoped_lock lock(self->mutex_);
        self->accepted_ = accepted;
      }
      end_wait(self, 0);
    };
  }
  return MQTTAsync_connect(handle_, &connect);
}

// If the connection has broken, the broker publishes the will itself.
void PahoConnection::disconnect() {
  if (MQTTAsync_isConnected(handle_) == 0) return;
  if (attempt_.identity.will) {
    MQTTAsync_responseOptions response = MQTTAsync_responseOptions_initializer;
    expect_end(response);
    if (send(*attempt_.identity.will, response) == MQTTASYNC_SUCCESS) wait(1s);
  }
  MQTTAsync_disconnectOptions goodbye = MQTTAsync_disconnectOptions_initializer5;
  expect_end(goodbye);
  if (MQTTAsync_disconnect(handle_, &goodbye) == MQTTASYNC_SUCCESS) wait(1s);
}

int PahoConnection::send(const Message& message, MQTTAsync_responseOptions& response) {
  const BrokerLimits& limits = accepted_.limits;
  return MQTTAsync_send(handle_, message.topic.c_str(), static_cast<int>(message.payload.size()),
                        message.payload.data(), limits.max_qos,
                        message.retained && limits.retains ? 1 : 0, &response);
}

std::optional<int> PahoConnection::wait(Duration timeout) {
  std::unique_lock lock(mutex_);
  ended_.wait_for(lock, timeout, [this] { return end_code_.has_value(); });
  return end_code_;
}

void PahoConnection::free_request(Request* pending) {
  const std::scoped_lock lock(mutex_);
  requests_.delete_object(pending);
}

void PahoConnection::end_wait(void* context, int code) {
  auto& self = *static_cast<PahoConnection*>(context);
  const std::scoped_lock lock(self.mutex_);
  if (!self.end_code_) self.end_code_ = code;
  self.ended_.notify_all();
}

void PahoConnection::end_request(void* context, int code) {
  const Request ended = *static_cast<Request*>(context);
  PahoConnection& self = *ended.connection;
  self.free_request(static_cast<Request*>(context));
  if (code == 0) {
    self.socket_.acknowledge_now();
    self.events_.push(Acknowledged{.operation = ended.operation}, ended.wake_loop);
  } else if (code < 0x80) {
    self.lose({});
  } else {
    self.events_.push(Acknowledged{.operation = ended.operation,
                                   .refusal = code == 0x80 ? "not allowed" : reason_name(code),
                                   .too_large = code == MQTTREASONCODE_PACKET_TOO_LARGE});
  }
}

// Each open request fails too, but only the first to tell of the end knows its cause.
void PahoConnection::lose(ConnectionLost loss) {
  std::unique_lock lock(mutex_);
  if (loss_) return;
  loss_ = loss;
  if (!announced_) return;
  lock.unlock();
  events_.push(std::move(loss));
}

}  // namespace panelfleet::bus
