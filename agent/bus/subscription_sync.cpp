#include "bus/subscription_sync.hpp"

#include <algorithm>
#include <utility>

#include "core/text.hpp"

namespace panelfleet::bus {
namespace {

// Half of what a default Mosquitto queues for a client.
constexpr size_t safe_burst = 500;

bool is_per_panel(Topic::Kind kind) {
  return kind == Topic::Kind::info || kind == Topic::Kind::state;
}

}  // namespace

SubscriptionSync::SubscriptionSync(Clock& clock, Session& session, const Topics& topics,
                                   std::string only_site, std::vector<Topic::Kind> kinds,
                                   Handlers handlers)
    : clock_(clock),
      session_(session),
      topics_(topics),
      only_site_(std::move(only_site)),
      kinds_(std::move(kinds)),
      handlers_(std::move(handlers)) {}

void SubscriptionSync::start() {
  for (auto& [name, site] : sites_) {
    for (auto& [kind, names] : site.seen) site.unconfirmed[kind].merge(names);
    site = {.unconfirmed = std::move(site.unconfirmed)};
  }
  planned_.clear();
  sites_known_ = false;
  synced_ = false;
  fetching_ = true;
  refetch_may_help_ = true;
  refetches_left_ = 3;
  await_.cancel();

  const std::string sites = only_site_.empty() ? "+" : only_site_;
  for (const Encoding encoding : {Encoding::protobuf, Encoding::json}) {
    session_.subscribe({.filter = topics_.build(
                            {.kind = Topic::Kind::health, .site = sites, .encoding = encoding})});
  }
  session_.subscribe({.filter = topics_.build({.kind = Topic::Kind::status, .site = sites})});
  session_.catch_up([this] {
    sites_known_ = true;
    for (auto& [name, site] : sites_) {
      if (!site.seen.empty()) follow(name, site);
    }
    fetch_more();
  });
}

bool SubscriptionSync::accept(const Topic& topic, const Message& message) {
  using enum Topic::Kind;
  const bool empty = message.payload.empty();
  if (!is_name(topic.site) || topic.site == all_sites) return false;
  if (!topic.name.empty() && !is_name(topic.name)) return false;
  if (message.retained && !synced_) note_retained(topic.kind);
  Site& site = sites_[topic.site];
  if (topic.kind == status || topic.kind == health) {
    if (topic.kind == health && empty) site.with_health.erase(topic.encoding);
    if (topic.kind == health && !empty) site.with_health.insert(topic.encoding);
    if (sites_known_) follow(topic.site, site);
    if (topic.kind == health && empty && !site.with_health.empty()) return false;
  } else if (topic.kind != availability && topic.encoding != site.followed) {
    return false;
  }
  if (topic.kind >= event) return !empty;

  if (!empty) {
    refetch_may_help_ |= site.seen[topic.kind].insert(topic.name).second;
  } else if (site.seen[topic.kind].erase(topic.name) > 0) {
    report_removed(topic);
  }
  return !empty;
}

void SubscriptionSync::expect(const v1::Health& health) {
  sites_[health.site()].expected = {{Topic::Kind::info, health.panels()},
                                    {Topic::Kind::state, health.panels()},
                                    {Topic::Kind::profile, health.profiles()},
                                    {Topic::Kind::schedule, health.schedules()},
                                    {Topic::Kind::policy, health.policies()}};
}

void SubscriptionSync::note_retained(Topic::Kind kind) {
  active_at_ = clock_.now();
  broker_is_late_ |= !fetching_ || (sites_known_ && kind <= Topic::Kind::health);
}

void SubscriptionSync::follow(const std::string& name, Site& site) {
  if (site.followed && (site.with_health.empty() || site.with_health.contains(*site.followed))) {
    return;
  }
  const Encoding encoding =
      site.with_health.contains(Encoding::protobuf) ? Encoding::protobuf : Encoding::json;
  for (const Topic::Kind kind : kinds_) {
    Topic filter{.kind = kind, .site = name, .name = "+"};
    if (site.followed) {
      filter.encoding = *site.followed;
      session_.unsubscribe(topics_.build(filter));
    }
    filter.encoding = encoding;
    planned_.push_back({.filter = filter, .burst = site.expected[kind] + 1});
  }
  site.followed = encoding;
  if (!fetching_) fetch_more();
}

void SubscriptionSync::fetch_more() {
  await_.cancel();
  active_at_ = clock_.now();
  fetching_ = !planned_.empty();
  if (!fetching_) {
    if (!synced_) await_rest();
    return;
  }
  for (size_t burst = 0; burst < safe_burst && !planned_.empty(); planned_.pop_front()) {
    const Fetch& fetch = planned_.front();
    const std::string filter = topics_.build(fetch.filter);
    session_.subscribe({.filter = filter});
    if (!fetch.keep_subscribed) session_.unsubscribe(filter);
    burst += fetch.burst;
  }
  session_.catch_up([this] { fetch_more(); });
}

void SubscriptionSync::await_rest() {
  if (!session_.connected()) return;
  const Duration wait = quiet_time_needed();
  if (wait == 0s) {
    finish_sync();
  } else if (clock_.now() - active_at_ < wait) {
    await_.after(25ms, [this] { await_rest(); });
  } else {
    // A broker or a link that has stalled is silent too, but answers nothing.
    session_.catch_up([this, silent_since = active_at_] {
      if (fetching_ || synced_) return;
      active_at_ == silent_since ? refetch_or_finish() : await_rest();
    });
  }
}

void SubscriptionSync::refetch_or_finish() {
  if (std::exchange(refetch_may_help_, false) && refetches_left_-- > 0) {
    for (auto& [name, site] : sites_) plan_refetch(name, site);
  }
  planned_.empty() ? finish_sync() : fetch_more();
}

// How long the broker must be silent before its retained messages count as all there.
Duration SubscriptionSync::quiet_time_needed() const {
  const bool knows_a_site = std::ranges::any_of(
      sites_, [](const auto& entry) { return !entry.second.with_health.empty(); });
  if (!knows_a_site) return 1s;
  if (!complete()) return broker_is_late_ ? 1s : 250ms;
  // Nothing says how many sites there are.
  return broker_is_late_ ? 100ms : 0ms;
}

bool SubscriptionSync::complete() const {
  return std::ranges::all_of(sites_, [this](const auto& entry) {
    const Site& site = entry.second;
    const auto seen = [&](Topic::Kind kind) {
      const auto names = site.seen.find(kind);
      return names == site.seen.end() ? 0 : names->second.size();
    };
    if (seen(Topic::Kind::status) != seen(Topic::Kind::health)) return false;
    return std::ranges::all_of(kinds_, [&](Topic::Kind kind) {
      const auto expected = site.expected.find(kind);
      return expected == site.expected.end() || seen(kind) >= expected->second;
    });
  });
}

// Availability is so short that its burst gets through where the others did not. It names the
// panels, whose missing topics can then be asked for one by one.
void SubscriptionSync::plan_refetch(const std::string& name, Site& site) {
  if (!site.followed) return;
  const size_t panels = site.expected[Topic::Kind::info];
  bool incomplete = false;
  for (const Topic::Kind kind : kinds_) {
    if (!is_per_panel(kind) || site.seen[kind].size() >= panels) continue;
    incomplete = true;
    for (const std::string& panel : site.seen[Topic::Kind::availability]) {
      if (site.seen[kind].contains(panel)) continue;
      const Topic missing{.kind = kind, .site = name, .name = panel, .encoding = *site.followed};
      planned_.push_back({.filter = missing, .burst = 3, .keep_subscribed = false});
    }
  }
  if (incomplete && site.seen[Topic::Kind::availability].size() < panels) {
    const Topic availability{.kind = Topic::Kind::availability, .site = name, .name = "+"};
    planned_.push_back({.filter = availability, .burst = panels, .keep_subscribed = false});
  }
}

void SubscriptionSync::finish_sync() {
  synced_ = true;
  await_.cancel();
  for (auto& [name, site] : sites_) {
    for (const auto& [kind, names] : std::exchange(site.unconfirmed, {})) {
      for (const std::string& item : names) {
        if (site.seen[kind].contains(item)) continue;
        report_removed({.kind = kind, .site = name, .name = item});
      }
    }
  }
  if (handlers_.synced) handlers_.synced();
}

void SubscriptionSync::report_removed(const Topic& topic) const {
  if (handlers_.removed && topic.kind != Topic::Kind::availability) handlers_.removed(topic);
}

}  // namespace panelfleet::bus
