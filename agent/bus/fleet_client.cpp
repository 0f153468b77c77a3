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

constexpr auto answer_patience = 30s;

void take_name(v1::Profile& profile, const std::string& name) { profile.set_name(name); }
void take_name(v1::Schedule& schedule, const std::string& name) { schedule.set_name(name); }
void take_name(v1::Panel& panel, const std::string& name) { panel.set_id(name); }
void take_name(v1::PanelState& state, const std::string& name) { state.set_panel(name); }
void take_name(const google::protobuf::Message& /*nameless*/, const std::string& /*name*/) {}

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
                 {.connected = [this] { greet(); },
                  .down = [this](const std::string& cause) { report_down(cause); },
                  .message = [this](const Incoming& message) { receive(message); },
                  .next = [this] { return next(); }}),
        subscriptions_(session_, topics_, std::move(only_site), kinds_handled(handlers_),
                       {.synced = handlers_.synced, .removed = handlers_.removed}) {
    session_.start();
  }

  // Every agent obeys JSON, whichever encodings it publishes.
  void send(Topic::Kind kind, const std::string& site, const google::protobuf::Message& message,
            Sent sent) {
    waiting_.push_back({.topic = topics_.build({.kind = kind, .site = site}),
                        .payload = to_json(message),
                        .resend = false,
                        .sent = std::move(sent)});
    session_.wake();
    if (!session_.connected()) refusal_.after(0s, [this] { refuse_waiting(); });
  }

  void ask(const std::string& site, v1::Query query, Answered answered) {
    const std::string id = random_hex(16);
    query.set_id(id);
    PendingQuery& question = questions_.try_emplace(id, loop_).first->second;
    question.answered = std::move(answered);
    question.deadline.after(answer_patience, [this, id, site] {
      settle(id, fail("site {} did not answer within {}", site, format_duration(answer_patience)));
    });
    send(Topic::Kind::query, site, query, [this, id](const Expected<>& sent) {
      if (!sent) settle(id, std::unexpected(sent.error()));
    });
  }

 private:
  struct PendingQuery {
    explicit PendingQuery(Clock& clock) : deadline(clock) {}

    Timer deadline;
    Answered answered;
  };

  void greet() {
    trouble_.clear();
    subscriptions_.start();
    if (handlers_.connection) handlers_.connection({});
  }

  void report_down(const std::string& cause) {
    refuse_waiting();
    while (!questions_.empty()) {
      settle(std::string(questions_.begin()->first), std::unexpected(cause));
    }
    if (std::exchange(trouble_, cause) != cause && handlers_.connection) {
      handlers_.connection(std::unexpected(cause));
    }
  }

  void refuse_waiting() {
    for (const Outgoing& message : std::exchange(waiting_, {})) {
      if (message.sent) message.sent(fail("not sent: there is no connection to the broker"));
    }
  }

  std::optional<Outgoing> next() {
    if (waiting_.empty()) return std::nullopt;
    Outgoing message = std::move(waiting_.front());
    waiting_.pop_front();
    return message;
  }

  void settle(const std::string& id, Expected<v1::Answer> answer) {
    if (const auto question = questions_.extract(id)) question.mapped().answered(std::move(answer));
  }

  void receive_answer(v1::Answer answer) {
    const std::string id = answer.id();
    if (!answer.error().empty()) {
      settle(id, std::unexpected(answer.error()));
    } else {
      settle(id, std::move(answer));
    }
  }

  void receive(const Incoming& message) {
    const auto topic = topics_.parse(message.topic);
    if (!topic || !subscriptions_.admit(*topic, message.payload.empty())) return;
    const std::string& payload = message.payload;
    switch (topic->kind) {
      using enum Topic::Kind;
      case status:
        if (handlers_.status) handlers_.status(topic->site, payload == "online");
        break;
      case health:
        deliver<v1::Health>(*topic, payload, [this](v1::Health report) {
          subscriptions_.expect(report.site(), report.panels());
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
        if (questions_.empty()) break;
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
      if (!std::exchange(saw_garbage_, true)) {
        log::warning("ignoring unreadable messages, the first on {}", topics_.build(topic));
      }
      return;
    }
    message.set_site(topic.site);
    take_name(message, topic.name);
    if (handler) handler(std::move(message));
  }

  Loop& loop_;
  Topics topics_;
  Handlers handlers_;
  std::deque<Outgoing> waiting_;
  std::map<std::string, PendingQuery> questions_;
  std::string trouble_;
  bool saw_garbage_ = false;
  Timer refusal_{loop_};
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

void FleetClient::ask(const std::string& site, v1::Query query, Answered answered) {
  impl_->ask(site, std::move(query), std::move(answered));
}

}  // namespace panelfleet::bus
