#include "bus/subscription_sync.hpp"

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

SubscriptionSync::SubscriptionSync(Session& session, const Topics& topics, std::string only_site,
                                   std::vector<Topic::Kind> kinds, Handlers handlers)
    : session_(session),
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
  refetches_left_ = 3;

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

bool SubscriptionSync::accept(const Topic& topic, bool empty) {
  using enum Topic::Kind;
  if (!is_name(topic.site) || topic.site == all_sites) return false;
  if (!topic.name.empty() && !is_name(topic.name)) return false;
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
    site.seen[topic.kind].insert(topic.name);
  } else if (site.seen[topic.kind].erase(topic.name) > 0) {
    report_removed(topic);
  }
  return !empty;
}

void SubscriptionSync::set_panel_count(const std::string& site, size_t panels) {
  sites_[site].panels = panels;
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
    planned_.push_back({.filter = filter, .burst = is_per_panel(kind) ? site.panels + 1 : 1});
  }
  site.followed = encoding;
  if (!fetching_) fetch_more();
}

void SubscriptionSync::fetch_more() {
  if (planned_.empty() && refetches_left_ > 0 && !synced_) {
    --refetches_left_;
    for (auto& [name, site] : sites_) plan_refetch(name, site);
  }
  fetching_ = !planned_.empty();
  if (!fetching_) {
    if (!std::exchange(synced_, true)) finish_sync();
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

// Availability is so short that its burst gets through where the others did not. It names the
// panels, whose missing topics can then be asked for one by one.
void SubscriptionSync::plan_refetch(const std::string& name, Site& site) {
  if (!site.followed) return;
  bool incomplete = false;
  for (const Topic::Kind kind : kinds_) {
    if (!is_per_panel(kind) || site.seen[kind].size() >= site.panels) continue;
    incomplete = true;
    for (const std::string& panel : site.seen[Topic::Kind::availability]) {
      if (site.seen[kind].contains(panel)) continue;
      const Topic missing{.kind = kind, .site = name, .name = panel, .encoding = *site.followed};
      planned_.push_back({.filter = missing, .burst = 3, .keep_subscribed = false});
    }
  }
  if (incomplete && site.seen[Topic::Kind::availability].size() < site.panels) {
    const Topic availability{.kind = Topic::Kind::availability, .site = name, .name = "+"};
    planned_.push_back({.filter = availability, .burst = site.panels, .keep_subscribed = false});
  }
}

void SubscriptionSync::finish_sync() {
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
