#include "bus/site_bus.hpp"

#include <deque>
#include <limits>
#include <map>
#include <set>
#include <vector>

#include "bus/abridge.hpp"
#include "bus/decode.hpp"
#include "bus/paho_client.hpp"
#include "bus/publish_queue.hpp"
#include "bus/request_receiver.hpp"
#include "bus/retained_topics.hpp"
#include "bus/session.hpp"
#include "bus/text_queue.hpp"
#include "core/text.hpp"

namespace panelfleet::bus {
namespace {

constexpr size_t max_reply_bytes = size_t{8} * 1024 * 1024;
// A live rival publishes its health every minute.
constexpr auto rival_timeout = 150s;

template <class Proto>
Proto with_site(Proto message, const std::string& site) {
  message.set_site(site);
  return message;
}

}  // namespace

class SiteBus::Impl {
 public:
  using Kind = Topic::Kind;

  Impl(SiteBus& bus, Clock& clock, std::unique_ptr<MqttClient> client, const MqttOptions& options,
       std::string site, Handlers handlers)
      : own(options, std::move(site)),
        session(clock, std::move(client), options.urls,
                {.connected = [this] { on_connected(); },
                 .down = [](const std::string&) {},
                 .message = [this](const Message& message) { receive(message); },
                 .next = [this] { return next(); },
                 .retry = [this](const std::string& topic) { retry(topic); },
                 .faults = handlers.broker_faults}),
        configured_id_(options.client_id),
        handlers_(std::move(handlers)),
        requests_(own, session, handlers_, bus),
        rival_expiry_(clock) {}

  void start(const std::string& installation) {
    const bool fixed = !configured_id_.empty();
    session.start({.client_id = fixed ? configured_id_
                                      : fmt::format("panelfleet-{}-{:.8}", own.site, installation),
                   .id_is_fixed = fixed,
                   .will = status_message("offline")});
  }

  // Its counts tell a client when it has all that is retained, so it follows each change of them.
  void publish_health() {
    session.wake();
    if (!health) return;
    health->set_profiles(static_cast<uint32_t>(retained.count(Kind::profile)));
    health->set_schedules(static_cast<uint32_t>(retained.count(Kind::schedule)));
    health->set_policies(static_cast<uint32_t>(retained.count(Kind::policy)));
    retained.put(Kind::health, "", fits(Kind::health, *health) ? *health : abridged(*health));
  }

  bool fits(Kind kind, const google::protobuf::Message& message, size_t spare = 0) const {
    const size_t limit = session.connack().limits.max_packet_size;
    // JSON is never this many times longer, so most messages need not be encoded to tell.
    constexpr size_t max_growth = 32;
    if (message.ByteSizeLong() + 64 < limit / max_growth) return true;
    const Encoding longest = own.encodings.front();
    const Message sample{
        .topic = own.build(kind, "", own.encodings.back()),
        .payload = transcode(to_sorted_binary(message), *message.GetDescriptor(), longest)};
    return packet_size(sample) + spare <= limit;
  }

  bool has_rival() const { return rival_expiry_.pending(); }

  const SiteTopics own;
  PublishQueue results{own,
                       {.kind = Kind::result,
                        .type = v1::Result::descriptor(),
                        .capacity = max_reply_bytes,
                        .abridge = abridge_result}};
  // An answer too large for a broker that states no limit would end one connection after another.
  PublishQueue answers{own,
                       {.kind = Kind::answer,
                        .type = v1::Answer::descriptor(),
                        .capacity = max_reply_bytes,
                        .resend = false,
                        .abridge = abridge_answer}};
  PublishQueue events{own,
                      {.kind = Kind::event,
                       .type = v1::Event::descriptor(),
                       .capacity = std::numeric_limits<size_t>::max(),
                       .abridge = abridge_event}};
  RetainedTopics retained{own};
  TextQueue texts;
  std::map<std::string, TextHandler> text_subscriptions;
  std::vector<std::function<void()>> connect_hooks;
  std::optional<v1::Health> health;
  bool stopping = false;
  Session session;

 private:
  Message status_message(std::string text) const {
    return {.topic = own.build(Kind::status), .payload = std::move(text), .retained = true};
  }

  void on_connected() {
    requests_.subscribe();
    session.subscribe({.filter = own.build(Kind::status), .not_own_messages = true});
    for (const Encoding encoding : {Encoding::json, Encoding::protobuf}) {
      session.subscribe(
          {.filter = own.build(Kind::health, "", encoding), .not_own_messages = true});
    }
    for (const auto& [filter, handler] : text_subscriptions) session.subscribe({.filter = filter});
    unscanned_filters_.clear();
    for (PublishQueue* queue : {&results, &answers, &events}) queue->retry_all();
    texts.retry_all();
    publish_health();
    restore();
  }

  // `online` comes last, so that whoever sees it can trust what is retained.
  void restore() {
    retained.restore();
    online_ = Outgoing{.message = status_message("online")};
    online_->sent = [this](const Delivery&) {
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
    return texts.next();
  }

  void retry(const std::string& name) {
    const auto topic = own.topics.parse(name);
    if (!topic || topic->site != own.site) {
      texts.retry(name);
    } else if (topic->kind == Kind::status) {
      queue_online();
    } else if (topic->kind == Kind::result) {
      results.retry(topic->encoding);
    } else if (topic->kind == Kind::answer) {
      answers.retry(topic->encoding);
    } else if (topic->kind == Kind::event) {
      events.retry(topic->encoding);
    } else {
      retained.retry(*topic);
    }
  }

  void queue_online() {
    if (!online_) online_ = Outgoing{.message = status_message("online")};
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
    session.catch_up([this] {
      session.unsubscribe(unscanned_filters_.front());
      unscanned_filters_.pop_front();
      scan_next_filter();
    });
  }

  void receive(const Message& message) {
    if (stopping) return;
    for (const auto& [filter, handler] : text_subscriptions) {
      if (!matches(filter, message.topic)) continue;
      handler(message.topic, message.payload);
      return;
    }
    const auto topic = own.topics.parse(message.topic);
    if (!topic) return;
    if (topic->kind == Kind::status) {
      // The will of a rival, of a predecessor or of this agent's last connection.
      const bool is_will = !message.retained && message.payload != "online";
      if (is_will) has_rival() ? forget_rival() : queue_online();
    } else if (topic->kind >= Kind::command) {
      requests_.receive(*topic, message);
    } else if (message.retained) {
      // With a rival, what looks stale is its panels.
      if (!has_rival()) retained.clear_if_stale(*topic);
    } else if (topic->kind == Kind::health) {
      receive_health(topic->encoding, message.payload);
    }
    session.wake();
  }

  // Only a live message counts: a retained one may be a dead predecessor's.
  void receive_health(Encoding encoding, const std::string& payload) {
    v1::Health theirs;
    if (!health || !decode_published(encoding, payload, theirs)) return;
    if (theirs.instance().empty() || theirs.instance() == health->instance()) return;
    rival_expiry_.after(rival_timeout, [this] { forget_rival(); });
    if (!rivals_.insert(theirs.instance()).second) return;
    retained.repeat(Kind::health, "");  // So that it learns of this agent at once.
    handlers_.rival(theirs.host().empty() ? "an unnamed host" : theirs.host());
  }

  void forget_rival() {
    rival_expiry_.cancel();
    rivals_.clear();
    handlers_.rival("");
    restore();
  }

  const std::string configured_id_;
  Handlers handlers_;
  RequestReceiver requests_;
  std::optional<Outgoing> online_;
  std::deque<std::string> unscanned_filters_;
  // The instances that have been heard.
  std::set<std::string> rivals_;
  Timer rival_expiry_;
};

SiteBus::SiteBus(Loop& loop, const MqttOptions& options, std::string site, Handlers handlers)
    : SiteBus(loop, make_paho_client(loop, options), options, std::move(site),
              std::move(handlers)) {}

SiteBus::SiteBus(Clock& clock, std::unique_ptr<MqttClient> client, const MqttOptions& options,
                 std::string site, Handlers handlers)
    : impl_(std::make_unique<Impl>(*this, clock, std::move(client), options, std::move(site),
                                   std::move(handlers))) {}

SiteBus::~SiteBus() = default;

void SiteBus::start(const std::string& installation) { impl_->start(installation); }

void SiteBus::stop(std::function<void()> done) {
  impl_->stopping = true;
  impl_->session.stop(std::move(done));
}

void SiteBus::retain(const v1::Profile& profile) {
  impl_->retained.put(Topic::Kind::profile, profile.name(), with_site(profile, impl_->own.site));
  impl_->publish_health();
}

void SiteBus::retain(const v1::Panel& panel) {
  impl_->retained.put(Topic::Kind::info, panel.id(), with_site(panel, impl_->own.site));
  impl_->session.wake();
}

void SiteBus::retain(const v1::Schedule& schedule) {
  impl_->retained.put(Topic::Kind::schedule, schedule.name(), with_site(schedule, impl_->own.site));
  impl_->publish_health();
}

void SiteBus::retain(const v1::Policy& policy) {
  impl_->retained.put(Topic::Kind::policy, policy.name(), with_site(policy, impl_->own.site));
  impl_->publish_health();
}

void SiteBus::retain(const v1::Health& health) {
  impl_->health = with_site(health, impl_->own.site);
  impl_->publish_health();
  // Changed or not, it shows a rival that we live.
  impl_->retained.repeat(Topic::Kind::health, "");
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
  impl_->publish_health();
}

bool SiteBus::clear_if_stale(const std::string& topic) {
  const auto parsed = impl_->own.topics.parse(topic);
  if (!parsed || parsed->site != impl_->own.site || impl_->has_rival()) return false;
  if (parsed->kind < Topic::Kind::profile || parsed->kind > Topic::Kind::policy) return false;
  const bool stale = impl_->retained.clear_if_stale(*parsed);
  impl_->session.wake();
  return stale;
}

void SiteBus::publish(v1::Result result, Delivered delivered) {
  impl_->results.push(with_site(std::move(result), impl_->own.site), std::move(delivered));
  impl_->session.wake();
}

void SiteBus::publish(v1::Answer answer) {
  impl_->answers.push(with_site(std::move(answer), impl_->own.site));
  impl_->session.wake();
}

bool SiteBus::fits(const v1::Answer& answer) const {
  // Room for `site`, which is not filled in yet.
  return impl_->fits(Topic::Kind::answer, answer, impl_->own.site.size() + 16);
}

void SiteBus::publish(v1::Event event, Delivered delivered) {
  impl_->events.push(with_site(std::move(event), impl_->own.site), std::move(delivered));
  impl_->session.wake();
}

void SiteBus::publish_text(std::string topic, std::string payload, bool retain,
                           Delivered delivered) {
  impl_->texts.push({.topic = std::move(topic), .payload = std::move(payload), .retained = retain},
                    std::move(delivered));
  impl_->session.wake();
}

void SiteBus::subscribe(std::string filter, TextHandler handler) {
  impl_->session.subscribe({.filter = filter});
  impl_->text_subscriptions.emplace(std::move(filter), std::move(handler));
}

void SiteBus::on_connect(std::function<void()> hook) {
  impl_->connect_hooks.push_back(std::move(hook));
}

}  // namespace panelfleet::bus
