#include "bus/fleet_client.hpp"

#include <deque>
#include <map>

#include "bus/decode.hpp"
#include "bus/session.hpp"
#include "bus/subscription_sync.hpp"
#include "core/json.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace panelfleet::bus {
namespace {

void set_name(v1::Profile& profile, const std::string& name) { profile.set_name(name); }
void set_name(v1::Schedule& schedule, const std::string& name) { schedule.set_name(name); }
void set_name(v1::Panel& panel, const std::string& name) { panel.set_id(name); }
void set_name(v1::PanelState& state, const std::string& name) { state.set_panel(name); }
void set_name(const google::protobuf::Message& /*nameless*/, const std::string& /*name*/) {}

std::vector<Topic::Kind> kinds_handled(const FleetClient::Handlers& handlers) {
  using enum Topic::Kind;
  std::vector kinds{answer};
  if (handlers.result) kinds.push_back(result);
  if (handlers.event) kinds.push_back(event);
  if (handlers.profile) kinds.push_back(profile);
  if (handlers.schedule) kinds.push_back(schedule);
  if (handlers.panel) kinds.push_back(info);
  if (handlers.state) kinds.push_back(state);
  return kinds;
}

}  // namespace

class FleetClient::Impl {
 public:
  Impl(Loop& loop, const MqttOptions& options, Handlers handlers, std::string only_site)
      : loop_(loop),
        topics_(options.base_topic),
        handlers_(std::move(handlers)),
        session_(loop, options, {.client_id = "panelfleet-client-" + random_hex(12)},
                 {.connected = [this] { on_connected(); },
                  .down = [this](const std::string& cause) { on_down(cause); },
                  .message = [this](const Incoming& message) { receive(message); },
                  .next = [this] { return next(); }}),
        subscriptions_(session_, topics_, std::move(only_site), kinds_handled(handlers_),
                       {.synced = handlers_.synced, .removed = handlers_.removed}) {
    session_.start();
  }

  // Every agent obeys JSON, whichever encodings it publishes.
  void send(Topic::Kind kind, const std::string& site, const google::protobuf::Message& message,
            Sent sent) {
    unsent_.push_back({.topic = topics_.build({.kind = kind, .site = site}),
                       .payload = to_json(message),
                       .resend = false,
                       .sent = std::move(sent)});
    session_.wake();
    if (!session_.connected()) fail_unsent_timer_.after(0s, [this] { fail_unsent(); });
  }

  void ask(const std::string& site, v1::Query query, Answered answered, Duration timeout) {
    const std::string id = random_hex(16);
    query.set_id(id);
    PendingQuery& pending = queries_.try_emplace(id, loop_).first->second;
    pending.site = site;
    pending.answered = std::move(answered);
    pending.deadline.after(timeout, [this, id, site, timeout] {
      finish_query(id, fail("site {} did not answer within {}", site, format_duration(timeout)));
    });
    send(Topic::Kind::query, site, query, [this, id](const Expected<>& sent) {
      if (!sent) finish_query(id, std::unexpected(sent.error()));
    });
  }

 private:
  struct PendingQuery {
    explicit PendingQuery(Clock& clock) : deadline(clock) {}

    Timer deadline;
    std::string site;
    Answered answered;
  };

  void on_connected() {
    last_error_.clear();
    subscriptions_.start();
    if (handlers_.connection) handlers_.connection({});
  }

  void on_down(const std::string& cause) {
    fail_unsent();
    fail_queries(all_sites, cause);
    if (std::exchange(last_error_, cause) != cause && handlers_.connection) {
      handlers_.connection(std::unexpected(cause));
    }
  }

  void fail_queries(const std::string& site, const std::string& cause) {
    std::vector<std::string> ids;
    for (const auto& [id, query] : queries_) {
      if (site == all_sites || site == query.site) ids.push_back(id);
    }
    for (const std::string& id : ids) finish_query(id, std::unexpected(cause));
  }

  void fail_unsent() {
    for (const Outgoing& message : std::exchange(unsent_, {})) {
      if (message.sent) message.sent(fail("not sent: there is no connection to the broker"));
    }
  }

  std::optional<Outgoing> next() {
    if (unsent_.empty()) return std::nullopt;
    Outgoing message = std::move(unsent_.front());
    unsent_.pop_front();
    return message;
  }

  void finish_query(const std::string& id, Expected<v1::Answer> answer) {
    if (const auto pending = queries_.extract(id)) pending.mapped().answered(std::move(answer));
  }

  void receive_answer(v1::Answer answer) {
    const std::string id = answer.id();
    if (!answer.error().empty()) {
      finish_query(id, std::unexpected(answer.error()));
    } else {
      finish_query(id, std::move(answer));
    }
  }

  void receive(const Incoming& message) {
    const auto topic = topics_.parse(message.topic);
    if (!topic || !subscriptions_.accept(*topic, message.payload.empty())) return;
    const std::string& payload = message.payload;
    switch (topic->kind) {
      using enum Topic::Kind;
      case status:
        if (handlers_.status) handlers_.status(topic->site, payload == "online");
        if (payload != "online") fail_queries(topic->site, "site " + topic->site + " went offline");
        break;
      case health:
        deliver<v1::Health>(*topic, payload, [this](v1::Health report) {
          subscriptions_.set_panel_count(report.site(), report.panels());
          if (handlers_.health) handlers_.health(std::move(report));
        });
        break;
      case profile:
        deliver(*topic, payload, handlers_.profile);
        break;
      case info:
        deliver(*topic, payload, handlers_.panel);
        break;
      case state:
        deliver(*topic, payload, handlers_.state);
        break;
      case schedule:
        deliver(*topic, payload, handlers_.schedule);
        break;
      case event:
        deliver(*topic, payload, handlers_.event);
        break;
      case result:
        deliver(*topic, payload, handlers_.result);
        break;
      case answer:
        if (handlers_.answered) handlers_.answered(topic->site);
        if (queries_.empty()) break;
        deliver<v1::Answer>(*topic, payload,
                            [this](v1::Answer page) { receive_answer(std::move(page)); });
        break;
      default:
        break;
    }
  }

  template <class Message>
  void deliver(const Topic& topic, const std::string& payload,
               const std::function<void(Message)>& handler) {
    Message message;
    if (!decode_published(topic.encoding, payload, message)) {
      if (!std::exchange(saw_unreadable_, true)) {
        log::warning("ignoring unreadable messages, the first on {}", topics_.build(topic));
      }
      return;
    }
    message.set_site(topic.site);
    set_name(message, topic.name);
    if (handler) handler(std::move(message));
  }

  Loop& loop_;
  Topics topics_;
  Handlers handlers_;
  std::deque<Outgoing> unsent_;
  std::map<std::string, PendingQuery> queries_;
  std::string last_error_;
  bool saw_unreadable_ = false;
  Timer fail_unsent_timer_{loop_};
  Session session_;
  SubscriptionSync subscriptions_;
};

FleetClient::FleetClient(Loop& loop, const MqttOptions& options, Handlers handlers,
                         std::string only_site)
    : impl_(std::make_unique<Impl>(loop, options, std::move(handlers), std::move(only_site))) {}

FleetClient::~FleetClient() = default;

void FleetClient::send(const std::string& site, const v1::Command& command, Sent sent) {
  impl_->send(Topic::Kind::command, site, command, std::move(sent));
}

void FleetClient::ask(const std::string& site, v1::Query query, Answered answered,
                      Duration timeout) {
  impl_->ask(site, std::move(query), std::move(answered), timeout);
}

}  // namespace panelfleet::bus
