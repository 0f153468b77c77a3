#include "notify/fleet_watcher.hpp"

#include "core/alert_guide.hpp"
#include "core/text.hpp"

namespace panelfleet::notify {

FleetWatcher::FleetWatcher(Clock& clock, const NotifyOptions& options, client::FleetMirror& fleet,
                           client::Ask ask, AlertTable& table)
    : fleet_(fleet),
      ask_(std::move(ask)),
      context_{.clock = clock, .options = options, .fleet = fleet, .ask = ask_, .table = table},
      broker_timer_(clock) {
  for (const auto& [name, site] : table.state().sites()) watcher_of(name);
  for (const auto& [name, site] : fleet.sites()) watcher_of(name);
  fleet.listen([this](const bus::Topic& topic) { on_change(topic); });
  on_broker();
}

void FleetWatcher::on_event(const v1::Event& event) {
  if (const auto site = sites_.find(event.site()); site != sites_.end()) {
    site->second.on_event(event);
  }
}

void FleetWatcher::review() {
  for (auto& [name, site] : sites_) {
    site.review();
    // A broker that has lost its retained topics does not take a site off the console's lists.
    if (fleet_.broker_fault().empty() && fleet_.find(name) == nullptr &&
        !context_.table.state().sites().at(name).removed()) {
      fleet_.set_status(name, false);
    }
  }
}

Expected<> FleetWatcher::remove_site(const std::string& site) {
  const auto found = sites_.find(site);
  if (found == sites_.end()) return fail("there is no site {}", quote(site));
  const client::SiteMirror* mirror = fleet_.find(site);
  if (mirror != nullptr && mirror->online()) {
    return fail("site {} is online; stop its agent before you remove it", site);
  }
  found->second.remove();
  fleet_.remove({.kind = bus::Topic::Kind::status, .site = site});
  return {};
}

bool FleetWatcher::is_current(const v1::AlertRecord& alert) const {
  const auto site = sites_.find(alert.site());
  return site == sites_.end() || site->second.following() || alert.alert() == site_offline_alert;
}

void FleetWatcher::on_change(const bus::Topic& topic) {
  using enum bus::Topic::Kind;
  if (topic.site.empty()) {
    on_broker();
    return;
  }
  SiteWatcher& site = watcher_of(topic.site);
  if (topic.kind == status) site.on_status();
  if (topic.kind == health) site.on_health();
  if (topic.kind == info || topic.kind == state) site.on_panel(topic.name);
  // Only a person clears all of a site's retained topics while the broker is up.
  if (topic.kind == status && fleet_.broker_fault().empty() && fleet_.find(topic.site) == nullptr) {
    site.remove();
  }
}

void FleetWatcher::on_broker() {
  for (auto& [name, site] : sites_) site.on_status();
  const bool lost_before = std::exchange(broker_lost_, !fleet_.broker_fault().empty());
  if (!broker_lost_) {
    broker_timer_.cancel();
    context_.table.clear(key_of("", "", broker_lost_alert));
  } else if (!lost_before) {
    // Connecting and reading the fleet take a moment, however short the user has made the wait.
    const Duration wait = std::max<Duration>(context_.options.site_offline_after, 2s);
    broker_timer_.after(wait, [this, since = context_.clock.wall()] {
      v1::AlertRecord alert;
      alert.set_alert(std::string(broker_lost_alert));
      alert.set_detail(fleet_.broker_fault());
      *alert.mutable_raised_at() = to_timestamp(since);
      context_.table.raise(std::move(alert));
    });
  }
}

SiteWatcher& FleetWatcher::watcher_of(const std::string& site) {
  return sites_.try_emplace(site, context_, site).first->second;
}

}  // namespace panelfleet::notify
