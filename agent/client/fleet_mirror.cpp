#include "client/fleet_mirror.hpp"

#include "core/text.hpp"

namespace panelfleet::client {

const v1::PanelState& SiteMirror::state_of(std::string_view panel) const {
  const auto found = states.find(panel);
  return found == states.end() ? v1::PanelState::default_instance() : found->second;
}

const SiteMirror* FleetMirror::find(std::string_view site) const {
  const auto found = sites_.find(site);
  return found == sites_.end() ? nullptr : &found->second;
}

Expected<> FleetMirror::check_current(const std::string& site) const {
  if (!broker_fault_.empty()) return fail("no connection to the broker: {}", broker_fault_);
  const SiteMirror* found = find(site);
  if (!found) return fail("there is no site {} on this broker", quote(site));
  if (found->online()) return {};
  return fail("the agent of site {} is offline{}", site,
              found->says_online ? " (its health is out of date)" : "");
}

Expected<> FleetMirror::check_complete(const std::string& site) const {
  const SiteMirror* found = find(site);
  if (!found || !found->health || found->panels.size() >= found->health->panels()) return {};
  return fail("site {}: the list is incomplete: the broker gave {} of {} panels", site,
              found->panels.size(), found->health->panels());
}

void FleetMirror::set_broker_fault(std::string fault) {
  broker_fault_ = std::move(fault);
  notify(Kind::status, "");
}

void FleetMirror::set_status(const std::string& site, bool online) {
  set_flag(site, &SiteMirror::says_online, online);
  heard_from(site);
}

void FleetMirror::put(v1::Health health) {
  const v1::Health& kept = find_or_add(health.site()).health.emplace(std::move(health));
  notify(Kind::health, kept.site());
  heard_from(kept.site());
}

template <class Message>
void FleetMirror::put_named(Kind kind, ByName<Message> SiteMirror::* map, const std::string& name,
                            Message& message) {
  auto& [key, kept] = *(find_or_add(message.site()).*map).try_emplace(name).first;
  kept = std::move(message);
  notify(kind, kept.site(), key);
}

void FleetMirror::put(v1::Profile profile) {
  put_named(Kind::profile, &SiteMirror::profiles, profile.name(), profile);
}

void FleetMirror::put(v1::Panel panel) {
  put_named(Kind::info, &SiteMirror::panels, panel.id(), panel);
}

void FleetMirror::put(v1::PanelState state) {
  put_named(Kind::state, &SiteMirror::states, state.panel(), state);
}

void FleetMirror::put(v1::Schedule schedule) {
  put_named(Kind::schedule, &SiteMirror::schedules, schedule.name(), schedule);
}

void FleetMirror::put(v1::Policy policy) {
  put_named(Kind::policy, &SiteMirror::policies, policy.name(), policy);
}

void FleetMirror::remove(const bus::Topic& topic) {
  const auto found = sites_.find(topic.site);
  if (found == sites_.end()) return;
  SiteMirror& site = found->second;
  if (topic.kind == Kind::status) site.says_online = false;
  if (topic.kind == Kind::health) site.health.reset();
  if (topic.kind == Kind::profile) site.profiles.erase(topic.name);
  if (topic.kind == Kind::info) site.panels.erase(topic.name);
  if (topic.kind == Kind::state) site.states.erase(topic.name);
  if (topic.kind == Kind::schedule) site.schedules.erase(topic.name);
  if (topic.kind == Kind::policy) site.policies.erase(topic.name);
  notify(topic.kind, topic.site, topic.name);

  if (!site.says_online && !site.health && site.profiles.empty() && site.panels.empty() &&
      site.states.empty() && site.schedules.empty() && site.policies.empty()) {
    sites_.erase(found);
    silence_timers_.erase(topic.site);
    notify(Kind::status, topic.site);
  }
}

void FleetMirror::heard_from(const std::string& site) {
  if (!sites_.contains(site)) return;
  set_flag(site, &SiteMirror::silent, false);
  silence_timers_.try_emplace(site, clock_).first->second.after(max_silence, [this, site] {
    set_flag(site, &SiteMirror::silent, true);
  });
}

std::vector<std::string> FleetMirror::mark_outdated_sites() {
  std::vector<std::string> outdated;
  for (const auto& [name, site] : sites_) {
    if (!site.online() || !site.health || !site.health->has_published_at()) continue;
    if (abs(clock_.wall() - to_wall_time(site.health->published_at())) <= max_silence) continue;
    set_flag(name, &SiteMirror::silent, true);
    outdated.push_back(name);
  }
  return outdated;
}

SiteMirror& FleetMirror::find_or_add(const std::string& site) {
  const auto [entry, added] = sites_.try_emplace(site);
  if (added) notify(Kind::status, site);
  return entry->second;
}

void FleetMirror::set_flag(const std::string& site, bool SiteMirror::* flag, bool value) {
  SiteMirror& mirror = find_or_add(site);
  const bool was_online = mirror.online();
  mirror.*flag = value;
  if (mirror.online() != was_online) notify(Kind::status, site);
}

void FleetMirror::notify(Kind kind, const std::string& site, const std::string& name) const {
  for (const Listener& listener : listeners_) listener({.kind = kind, .site = site, .name = name});
}

}  // namespace panelfleet::client
