#include "console/fleet.hpp"

#include "core/text.hpp"

namespace panelfleet::console {
namespace {

template <class Message>
bool copy_named(const ByName<Message>& from, const std::string& name,
                google::protobuf::RepeatedPtrField<Message>* to) {
  const auto found = from.find(name);
  if (found != from.end()) *to->Add() = found->second;
  return found != from.end();
}

const char* removal_kind(bus::Topic::Kind kind) {
  using enum bus::Topic::Kind;
  switch (kind) {
    case health:
      return "health";
    case profile:
      return "profile";
    case info:
      return "panel";
    case state:
      return "state";
    case schedule:
      return "schedule";
    default:
      return "site";
  }
}

}  // namespace

void Fleet::set_broker_fault(std::string fault) {
  broker_fault_ = std::move(fault);
  ++revision_;
}

void Fleet::set_status(const std::string& site, bool online) {
  sites_[site].says_online = online;
  heard_from(site);
}

void Fleet::put(v1::Health health) {
  const std::string site = health.site();
  sites_[site].health = std::move(health);
  touch(Kind::health, site);
  heard_from(site);
}

void Fleet::put(v1::Profile profile) {
  touch(Kind::profile, profile.site(), profile.name());
  sites_[profile.site()].profiles[profile.name()].Swap(&profile);
}

void Fleet::put(v1::Panel panel) {
  touch(Kind::info, panel.site(), panel.id());
  sites_[panel.site()].panels[panel.id()].Swap(&panel);
}

void Fleet::put(v1::PanelState state) {
  touch(Kind::state, state.site(), state.panel());
  sites_[state.site()].states[state.panel()].Swap(&state);
}

void Fleet::put(v1::Schedule schedule) {
  touch(Kind::schedule, schedule.site(), schedule.name());
  sites_[schedule.site()].schedules[schedule.name()].Swap(&schedule);
}

void Fleet::put(const v1::Event& event) {
  const Site* site = find(event.site());
  if (site && site->states.contains(event.panel())) touch(Kind::state, event.site(), event.panel());
}

void Fleet::remove(const bus::Topic& topic) {
  const auto found = sites_.find(topic.site);
  if (found == sites_.end()) return;
  Site& site = found->second;
  if (topic.kind == Kind::status) site.says_online = false;
  if (topic.kind == Kind::health) site.health.reset();
  if (topic.kind == Kind::profile) site.profiles.erase(topic.name);
  if (topic.kind == Kind::info) site.panels.erase(topic.name);
  if (topic.kind == Kind::state) site.states.erase(topic.name);
  if (topic.kind == Kind::schedule) site.schedules.erase(topic.name);
  touch(topic.kind, topic.site, topic.name);

  if (!site.says_online && !site.health && site.profiles.empty() && site.panels.empty() &&
      site.states.empty() && site.schedules.empty()) {
    sites_.erase(found);
    silences_.erase(topic.site);
    touch(Kind::status, topic.site);
  }
}

const Site* Fleet::find(std::string_view site) const {
  const auto found = sites_.find(site);
  return found == sites_.end() ? nullptr : &found->second;
}

Expected<> Fleet::check_reachable(const std::string& site) const {
  if (!broker_fault_.empty()) return fail("the console has no broker: {}", broker_fault_);
  const Site* found = find(site);
  if (!found) return fail("there is no site {} on this broker", quote(site));
  if (!found->online()) return fail("the agent of site {} is offline", site);
  return {};
}

v1::FleetUpdate Fleet::changes(Cursor& cursor, size_t limit) const {
  v1::FleetUpdate update;
  update.set_broker_fault(broker_fault_);
  auto entry = log_.upper_bound(cursor);
  for (; entry != log_.end() && limit > 0; ++entry, --limit) {
    const auto& [revision, topic] = *entry;
    cursor = revision;
    if (add_if_present(topic, update)) continue;
    auto& removal = *update.add_removed();
    removal.set_site(topic.site);
    removal.set_kind(removal_kind(topic.kind));
    removal.set_name(topic.name);
  }
  for (auto& state : *update.mutable_states()) state.clear_settings();
  update.set_complete(entry == log_.end());
  if (update.complete()) cursor = revision_;
  return update;
}

void Fleet::touch(Kind kind, const std::string& site, const std::string& name) {
  bus::Topic topic{.kind = kind, .site = site, .name = name};
  log_.erase(std::exchange(revisions_[topic], ++revision_));
  log_.emplace(revision_, std::move(topic));
}

void Fleet::heard_from(const std::string& site) {
  sites_[site].silent = false;
  touch(Kind::status, site);
  silences_.try_emplace(site, clock_).first->second.after(longest_silence, [this, site] {
    sites_[site].silent = true;
    touch(Kind::status, site);
  });
}

bool Fleet::add_if_present(const bus::Topic& topic, v1::FleetUpdate& update) const {
  const Site* site = find(topic.site);
  if (!site) return false;
  switch (topic.kind) {
    case Kind::health:
      if (site->health) *update.add_health() = *site->health;
      return site->health.has_value();
    case Kind::profile:
      return copy_named(site->profiles, topic.name, update.mutable_profiles());
    case Kind::info:
      return copy_named(site->panels, topic.name, update.mutable_panels());
    case Kind::state:
      return copy_named(site->states, topic.name, update.mutable_states());
    case Kind::schedule:
      return copy_named(site->schedules, topic.name, update.mutable_schedules());
    default:
      auto& status = *update.add_sites();
      status.set_site(topic.site);
      status.set_online(site->online());
      return true;
  }
}

}  // namespace panelfleet::console
