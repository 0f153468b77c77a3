#include "console/change_log.hpp"

#include <utility>

#include "client/health_faults.hpp"
#include "console/profile_labels.hpp"
#include "core/condition.hpp"

namespace panelfleet::console {
namespace {

using Kind = bus::Topic::Kind;

template <class Message>
bool copy_named(const client::ByName<Message>& from, const std::string& name,
                google::protobuf::RepeatedPtrField<Message>* to) {
  const auto found = from.find(name);
  if (found != from.end()) *to->Add() = found->second;
  return found != from.end();
}

const char* removal_kind(Kind kind) {
  if (kind == Kind::health) return "health";
  if (kind == Kind::profile) return "profile";
  if (kind == Kind::info) return "panel";
  if (kind == Kind::state) return "state";
  if (kind == Kind::policy) return "policy";
  return kind == Kind::schedule ? "schedule" : "site";
}

}  // namespace

ChangeLog::ChangeLog(client::FleetMirror& fleet) : fleet_(fleet) {
  fleet.listen([this](const bus::Topic& topic) {
    if (!topic.site.empty()) {
      record(topic);
      return;
    }
    ++revision_;
    for (const auto& [name, site] : fleet_.sites()) record({.kind = Kind::status, .site = name});
  });
}

void ChangeLog::record(const bus::Topic& topic) {
  log_.erase(std::exchange(revisions_[topic], ++revision_));
  log_.emplace(revision_, topic);
}

v1::FleetUpdate ChangeLog::changes(Cursor& cursor, size_t limit) const {
  v1::FleetUpdate update;
  update.set_broker_fault(fleet_.broker_fault());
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
  for (auto& state : *update.mutable_states()) {
    state.clear_settings();
    *update.add_conditions() = condition_of(state);
  }
  for (const v1::Health& health : update.health()) {
    for (const client::HealthFault& fault : client::faults_in(health)) {
      auto& added = *update.add_faults();
      added.set_site(health.site());
      added.set_text(fault.text);
    }
  }
  for (auto& profile : *update.mutable_profiles()) add_missing_labels(profile);
  update.set_complete(entry == log_.end());
  if (update.complete()) cursor = revision_;
  return update;
}

bool ChangeLog::add_if_present(const bus::Topic& topic, v1::FleetUpdate& update) const {
  const client::SiteMirror* site = fleet_.find(topic.site);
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
    case Kind::policy:
      return copy_named(site->policies, topic.name, update.mutable_policies());
    default:
      auto& status = *update.add_sites();
      status.set_site(topic.site);
      status.set_online(site->online());
      status.set_current(fleet_.check_current(topic.site).has_value());
      return true;
  }
}

}  // namespace panelfleet::console
