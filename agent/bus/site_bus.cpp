#include "bus/site_bus.hpp"

#include <deque>
#include <limits>
#include <map>
#include <set>
#include <vector>

#include "bus/decode.hpp"
#include "bus/publish_queue.hpp"
#include "bus/request_receiver.hpp"
#include "bus/retained_topics.hpp"
#include "bus/session.hpp"
#include "core/text.hpp"

namespace panelfleet::bus {
namespace {

constexpr size_t max_reply_bytes = size_t{8} * 1024 * 1024;
// A live rival publishes its health every minute.
constexpr auto rival_timeout = 150s;

template <class Message>
Message with_site(Message message, const std::string& site) {
  message.set_site(site);
  return message;
}

}  // namespace

class SiteBus::Impl {
 public:
  using Kind = Topic::Kind;

  struct TextSubscription {
    TextHandler handler;
    std::function<void()> caught_up;
  };

  Impl(SiteBus& bus, Loop& loop, const MqttOptions& options, std::string site, Handlers handlers)
      : own(options, std::move(site)),
        session(loop, options,
                {.client_id = fmt::format("panelfleet-{}-{}", own.site, random_hex(8)),
                 .will = status_message("offline")},
                {.connected = [this] { on_connected(); },
                 .down = [](const std::string&) {},
                 .message = [this](const Incoming& message) { receive(message); },
                 .next = [this] { return next(); }}),
        handlers_(std::move(handlers)),
        requests_(own, session, handlers_, bus),
        rival_expiry_(loop) {}

  void subscribe_text(const std::string& filter, const TextSubscription& subscription) {
    session.subscribe({.filter = filter});
    if (!subscription.caught_up) return;
    session.catch_up([this, filter, caught_up = subscription.caught_up] {
      if (text_subscriptions.contains(filter)) caught_up();
    });
  }

  const SiteTopics own;
  PublishQueue results{own, Kind::result, *v1::Result::descriptor(), max_reply_bytes};
  PublishQueue answers{own, Kind::answer, *v1::Answer::descriptor(), max_reply_bytes};
  PublishQueue events{own, Kind::event, *v1::Event::descriptor(),
                      std::numeric_limits<size_t>::max()};
  RetainedTopics retained{own};
  std::deque<Outgoing> texts;
  std::map<std::string, TextSubscription> text_subscriptions;
  std::vector<std::function<void()>> connect_hooks;
  std::string instance;
  bool stopping = false;
  Session session;

 private:
  Outgoing status_message(std::string text) const {
    return {.topic = own.build(Kind::status),
            .payload = std::move(text),
            .retain = true,
            .resend = false};
  }

  void on_connected() {
    requests_.subscribe();
    session.subscribe({.filter = own.build(Kind::status), .not_own_messages = true});
    for (const Encoding encoding : {Encoding::json, Encoding::protobuf}) {
      session.subscribe(
          {.filter = own.build(Kind::health, "", encoding), .not_own_messages = true});
    }
    for (const auto& [filter, subscription] : text_subscriptions) {
      subscribe_text(filter, subscription);
    }
    unscanned_filters_.clear();
    restore();
  }

  // `online` comes last, so that whoever sees it can trust what is retained.
  void restore() {
    retained.restore();
    online_ = status_message("online");
    online_->sent = [this](const Expected<>&) {
      if (!session.connected() || stopping) return;
      start_stale_scan();
      for (const auto& hook : connect_hooks) hook();
    };
    session.wake();
  }

  std::optional<Outgoing> next() {
    if (auto message = results.next()) return message;
    if (auto message = answers.next()) return message;
    if (auto message = results.next_twin()) return message;
    if (auto message = answers.next_twin()) return message;
    if (online_ && !retained.restoring() && !stopping) return std::exchange(online_, {});
    if (auto message = retained.next()) return message;
    if (auto message = events.next_twin()) return message;
    if (auto message = events.next()) return message;
    if (texts.empty()) return std::nullopt;
    Outgoing text = std::move(texts.front());
    texts.pop_front();
    return text;
  }

  void start_stale_scan() {
    if (!unscanned_filters_.empty()) return;
    unscanned_filters_.push_back(own.build(Kind::availability, "+"));
    for (const Kind kind : {Kind::profile, Kind::schedule, Kind::policy, Kind::info, Kind::state}) {
      unscanned_filters_.push_back(own.build(kind, "+", Encoding::json));
      unscanned_filters_.push_back(own.build(kind, "+", Encoding::protobuf));
    }
    scan_next_filter();
  }

  // One filter at a time keeps each burst as small as it can be.
  void scan_next_filter() {
    if (unscanned_filters_.empty()) return;
    session.subscribe({.filter = unscanned_filters_.front(), .not_own_messages = true});
    session.unsubscribe(unscanned_filters_.front());
    session.catch_up([this] {
      unscanned_filters_.pop_front();
      scan_next_filter();
    });
  }

  void receive(const Incoming& message) {
    if (stopping) return;
    for (const auto& [filter, subscription] : text_subscriptions) {
      if (!matches(filter, message.topic)) continue;
      const TextHandler handler = subscription.handler;  // It may unsubscribe itself.
      handler(message.topic, message.payload, message.retained);
      return;
    }
    const auto topic = own.topics.parse(message.topic);
    if (!topic) return;
    if (topic->kind == Kind::status) {
      if (!message.retained && message.payload != "online") republish_online();
    } else if (topic->kind >= Kind::command) {
      requests_.receive(*topic, message);
    } else if (message.retained) {
      // With a rival, what looks stale is its panels.
      if (!rival_expiry_.pending()) retained.clear_if_stale(*topic);
    } else if (topic->kind == Kind::health) {
      receive_health(topic->encoding, message.payload);
    }
    session.wake();
  }

  // Only a live message counts: a retained one may be a dead predecessor's.
  void receive_health(Encoding encoding, const std::string& payload) {
    v1::Health health;
    if (!decode_published(encoding, payload, health)) return;
    if (health.instance().empty() || health.instance() == instance) return;
    rival_expiry_.after(rival_timeout, [this] { forget_rival(); });
    if (!rivals_.insert(health.instance()).second) return;
    retained.repeat(Kind::health, "");  // So that it learns of this agent at once.
    handlers_.rival(health.host().empty() ? "an unnamed host" : health.host());
  }

  void forget_rival() {
    rival_expiry_.cancel();
    rivals_.clear();
    handlers_.rival("");
    restore();
  }

  // The will of a rival, of a predecessor or of this agent's last connection.
  void republish_online() {
    if (rival_expiry_.pending()) {
      forget_rival();
    } else if (!online_) {
      online_ = status_message("online");
    }
  }

  Handlers handlers_;
  RequestReceiver requests_;
  std::optional<Outgoing> online_;
  std::deque<std::string> unscanned_filters_;
  // The instances that have been heard.
  std::set<std::string> rivals_;
  Timer rival_expiry_;
};

SiteBus::SiteBus(Loop& loop, const MqttOptions& options, std::string site, Handlers handlers)
    : impl_(std::make_unique<Impl>(*this, loop, options, std::move(site), std::move(handlers))) {}

SiteBus::~SiteBus() = default;

void SiteBus::start() { impl_->session.start(); }

void SiteBus::stop(std::function<void()> done) {
  impl_->stopping = true;
  impl_->session.stop(std::move(done));
}

void SiteBus::retain(const v1::Profile& profile) {
  impl_->retained.put(Topic::Kind::profile, profile.name(), with_site(profile, impl_->own.site));
  impl_->session.wake();
}

void SiteBus::retain(const v1::Panel& panel) {
  impl_->retained.put(Topic::Kind::info, panel.id(), with_site(panel, impl_->own.site));
  impl_->session.wake();
}

void SiteBus::retain(const v1::Schedule& schedule) {
  impl_->retained.put(Topic::Kind::schedule, schedule.name(), with_site(schedule, impl_->own.site));
  impl_->session.wake();
}

void SiteBus::retain(const v1::Policy& policy) {
  impl_->retained.put(Topic::Kind::policy, policy.name(), with_site(policy, impl_->own.site));
  impl_->session.wake();
}

void SiteBus::retain(const v1::Health& health) {
  impl_->instance = health.instance();
  impl_->retained.put(Topic::Kind::health, "", with_site(health, impl_->own.site));
  impl_->retained.repeat(Topic::Kind::health,
                         "");  // Changed or not, it shows a rival that we live.
  impl_->session.wake();
}

void SiteBus::retain_state(const std::string& panel, std::function<v1::PanelState()> state) {
  impl_->retained.put_state(panel, std::move(state));
  impl_->session.wake();
}

void SiteBus::clear_panel(const std::string& panel) {
  impl_->retained.remove(Topic::Kind::info, panel);
  impl_->retained.remove(Topic::Kind::state, panel);
  impl_->session.wake();
}

void SiteBus::clear(Topic::Kind kind, const std::string& name) {
  impl_->retained.remove(kind, name);
  impl_->session.wake();
}

void SiteBus::publish(v1::Result result, Delivered delivered) {
  impl_->results.push(with_site(std::move(result), impl_->own.site), std::move(delivered));
  impl_->session.wake();
}

void SiteBus::publish(v1::Answer answer) {
  impl_->answers.push(with_site(std::move(answer), impl_->own.site));
  impl_->session.wake();
}

void SiteBus::publish(v1::Event event, Delivered delivered) {
  impl_->events.push(with_site(std::move(event), impl_->own.site), std::move(delivered));
  impl_->session.wake();
}

void SiteBus::publish_text(std::string topic, std::string payload, bool retain,
                           Delivered delivered) {
  impl_->texts.push_back({.topic = std::move(topic),
                          .payload = std::move(payload),
                          .retain = retain,
                          .sent = [delivered = std::move(delivered)](const Expected<>&) {
                            if (delivered) delivered();
                          }});
  impl_->session.wake();
}

void SiteBus::subscribe(std::string filter, TextHandler handler, std::function<void()> caught_up) {
  Impl::TextSubscription subscription{.handler = std::move(handler),
                                      .caught_up = std::move(caught_up)};
  impl_->subscribe_text(filter, subscription);
  impl_->text_subscriptions.insert_or_assign(std::move(filter), std::move(subscription));
}

void SiteBus::unsubscribe(const std::string& filter) {
  impl_->session.unsubscribe(filter);
  impl_->text_subscriptions.erase(filter);
}

void SiteBus::on_connect(std::function<void()> hook) {
  impl_->connect_hooks.push_back(std::move(hook));
}

}  // namespace panelfleet::bus
