#include "client/fleet_connection.hpp"

#include <utility>

#include "bus/decode.hpp"
#include "bus/paho_client.hpp"
#include "client/upgrades.hpp"
#include "core/json.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace panelfleet::client {
namespace {

std::vector<bus::Topic::Kind> kinds_to_follow(const FleetConnection::Options& options) {
  using enum bus::Topic::Kind;
  std::vector kinds{answer, result};
  if (options.on_event) kinds.push_back(event);
  if (options.topics.profiles) kinds.push_back(profile);
  if (options.topics.schedules) kinds.push_back(schedule);
  if (options.topics.policies) kinds.push_back(policy);
  if (options.topics.panels) kinds.push_back(info);
  if (options.topics.states) kinds.push_back(state);
  return kinds;
}

void set_name(v1::Profile& profile, const std::string& name) { profile.set_name(name); }
void set_name(v1::Schedule& schedule, const std::string& name) { schedule.set_name(name); }
void set_name(v1::Policy& policy, const std::string& name) { policy.set_name(name); }
void set_name(v1::Panel& panel, const std::string& name) { panel.set_id(name); }
void set_name(v1::PanelState& state, const std::string& name) { state.set_panel(name); }
void set_name(const google::protobuf::Message& /*nameless*/, const std::string& /*name*/) {}

}  // namespace

FleetConnection::FleetConnection(Loop& loop, const MqttOptions& mqtt, Options options)
    : loop_(loop),
      options_(std::move(options)),
      topics_(mqtt.base_topic),
      session_(loop, bus::make_paho_client(loop, mqtt), mqtt.urls,
               {.connected = [this] { on_connected(); },
                .down = [this](const std::string& cause) { on_down(cause); },
                .message = [this](const bus::Message& message) { receive(message); },
                .next = [this] { return next_unsent(); }}),
      subscriptions_(loop, session_, topics_, options_.only_site, kinds_to_follow(options_),
                     {.synced = [this] { ping_outdated_sites(); },
                      .removed = [this](const bus::Topic& topic) { fleet_.remove(topic); }}) {
  const bool fixed = !mqtt.client_id.empty();
  session_.start({.client_id = fixed ? mqtt.client_id : "panelfleet-client-" + random_hex(12),
                  .id_is_fixed = fixed});
}

void FleetConnection::ask(const std::string& site, v1::Query query, Answered answered) {
  const std::string id = random_hex(16);
  query.set_id(id);
  PendingQuery& pending = queries_.try_emplace(id, loop_).first->second;
  pending.site = site;
  pending.is_dry_run = query.has_dry_run();
  pending.answered = std::move(answered);
  if (const Expected<> understood = check_understood(fleet_, site, query); !understood) {
    pending.deadline.after(
        0s, [this, id, understood] { finish_query(id, std::unexpected(understood.error())); });
    return;
  }
  pending.deadline.after(options_.query_timeout, [this, id, site] {
    finish_query(id, fail("site {} did not answer within {}", site,
                          format_duration(options_.query_timeout)));
  });
  send(Kind::query, site, query, [this, id](const Expected<>& sent) {
    if (!sent) finish_query(id, std::unexpected(sent.error()));
  });
}

Ask FleetConnection::asker() {
  return [this](const std::string& site, v1::Query query, Answered answered) {
    const Expected<> current = fleet_.check_current(site);
    current ? ask(site, std::move(query), std::move(answered))
            : answered(std::unexpected(current.error()));
  };
}

// Every agent obeys JSON, whichever encodings it publishes. Nothing is held for a later connection.
void FleetConnection::send(Kind kind, const std::string& site,
                           const google::protobuf::Message& message, CommandTracker::Sent sent) {
  unsent_.push_back({.message = {.topic = topics_.build({.kind = kind, .site = site}),
                                 .payload = to_json(message)},
                     .sent = [tell = std::move(sent)](const bus::Delivery& delivery) {
                       const bool accepted = delivery.outcome == bus::Delivery::Outcome::accepted;
                       tell(accepted ? Expected<>() : std::unexpected(delivery.cause));
                     }});
  session_.wake();
  if (!session_.connected()) fail_unsent_timer_.after(0s, [this] { fail_unsent(); });
}

void FleetConnection::fail_unsent() {
  for (const bus::Outgoing& message : std::exchange(unsent_, {})) {
    message.sent({.outcome = bus::Delivery::Outcome::lost,
                  .cause = "not sent: there is no connection to the broker"});
  }
}

std::optional<bus::Outgoing> FleetConnection::next_unsent() {
  if (unsent_.empty()) return std::nullopt;
  bus::Outgoing message = std::move(unsent_.front());
  unsent_.pop_front();
  return message;
}

void FleetConnection::finish_query(const std::string& id, Expected<v1::Answer> answer) {
  if (const auto pending = queries_.extract(id)) pending.mapped().answered(std::move(answer));
}

void FleetConnection::fail_queries(const std::string& site, const std::string& cause) {
  std::vector<std::string> ids;
  for (const auto& [id, query] : queries_) {
    if (site == bus::all_sites || site == query.site) ids.push_back(id);
  }
  for (const std::string& id : ids) finish_query(id, std::unexpected(cause));
}

void FleetConnection::on_connected() {
  fleet_.set_broker_fault("reading from the broker");
  subscriptions_.start();
}

void FleetConnection::on_down(const std::string& cause) {
  pinged_.clear();
  ping_timeout_.cancel();
  if (cause != fleet_.broker_fault()) {
    fleet_.set_broker_fault(cause);
    if (options_.on_connection) options_.on_connection(std::unexpected(cause));
  }
  fail_unsent();
  fail_queries(bus::all_sites, cause);
}

// A health that looks old may only come from another clock. A live agent answers even an empty
// query, if only with an error.
void FleetConnection::ping_outdated_sites() {
  constexpr Duration timeout = 3s;
  for (const std::string& site : fleet_.mark_outdated_sites()) {
    pinged_.insert(site);
    ask(site, {}, [](const auto& /*answer*/) {});
  }
  pinged_.empty() ? finish_sync() : ping_timeout_.after(timeout, [this] { finish_sync(); });
}

void FleetConnection::finish_sync() {
  pinged_.clear();
  ping_timeout_.cancel();
  fleet_.set_broker_fault("");
  if (options_.on_connection) options_.on_connection({});
}

void FleetConnection::receive(const bus::Message& incoming) {
  const auto topic = topics_.parse(incoming.topic);
  if (!topic || !subscriptions_.accept(*topic, incoming)) return;
  const auto read = [&](Kind kind, auto message, const auto& handler) {
    if (topic->kind != kind) return;
    if (bus::decode_published(topic->encoding, incoming.payload, message)) {
      message.set_site(topic->site);
      set_name(message, topic->name);
      handler(std::move(message));
    } else if (!std::exchange(saw_unreadable_, true)) {
      log::warning("ignoring unreadable messages, the first on {}", incoming.topic);
    }
  };
  const auto put = [this](auto message) { fleet_.put(std::move(message)); };

  if (topic->kind == Kind::status) {
    const bool online = incoming.payload == "online";
    fleet_.set_status(topic->site, online);
    if (!online) fail_queries(topic->site, fmt::format("site {} went offline", topic->site));
  }
  read(Kind::health, v1::Health(), [&](v1::Health health) {
    subscriptions_.expect(health);
    put(std::move(health));
  });
  read(Kind::profile, v1::Profile(), put);
  read(Kind::info, v1::Panel(), put);
  read(Kind::state, v1::PanelState(), put);
  read(Kind::schedule, v1::Schedule(), put);
  read(Kind::policy, v1::Policy(), put);
  if (options_.on_event) read(Kind::event, v1::Event(), options_.on_event);
  read(Kind::result, v1::Result(), std::bind_front(&CommandTracker::on_result, &commands_));
  if (queries_.empty()) return;
  read(Kind::answer, v1::Answer(), std::bind_front(&FleetConnection::receive_answer, this));
}

void FleetConnection::receive_answer(v1::Answer answer) {
  fleet_.heard_from(answer.site());
  if (pinged_.erase(answer.site()) > 0 && pinged_.empty()) finish_sync();
  const std::string id = answer.id();
  const auto pending = queries_.find(id);
  if (pending == queries_.end()) return;
  const bool failed = !answer.error().empty() && !pending->second.is_dry_run;
  finish_query(id,
               failed ? std::unexpected(answer.error()) : Expected<v1::Answer>(std::move(answer)));
}

}  // namespace panelfleet::client
