#include "homeassistant/discovery_publisher.hpp"

#include <algorithm>
#include <utility>

#include "core/backoff.hpp"
#include "homeassistant/entity.hpp"

namespace panelfleet::homeassistant {

DiscoveryPublisher::DiscoveryPublisher(Clock& clock, Discovery discovery, Retain retain)
    : clock_(clock), discovery_(std::move(discovery)), retain_(std::move(retain)), timer_(clock) {}

void DiscoveryPublisher::show(const v1::Panel& panel, const v1::Profile& profile,
                              const v1::PanelState& state) {
  const std::string object = Discovery::panel_object(panel.id());
  Entry& entry = entries_[object];
  if (entry.sent != 0 && entry.device.profile != &profile) {
    entry.retired.merge(component_keys(entry.device));
  }
  if (entry.device.update(panel, profile, state)) enqueue(object);
}

void DiscoveryPublisher::remove(const std::string& panel) {
  const std::string object = Discovery::panel_object(panel);
  if (entries_.erase(object) > 0) enqueue(object);
}

void DiscoveryPublisher::announce_all() {
  reconciled_.clear();
  // The agent's device is the parent of the others, so it goes ahead of those that wait already.
  enqueue(std::string(Discovery::agent_object), 0s);
  // Every site hears the same birth, so each waits a different while.
  const Duration delay = Backoff(2 * debounce_delay, 2 * debounce_delay).next();
  for (const auto& [object, entry] : entries_) enqueue(object, delay);
}

void DiscoveryPublisher::on_retained(std::string_view topic, std::string_view payload) {
  const auto object = discovery_.parse_object_id(topic);
  if (!object) return;
  const auto entry = entries_.find(*object);
  const bool wanted = is_wanted(*object);

  if (payload.empty()) {
    // Home Assistant empties a device's topic when one of its entities is deleted.
    if (wanted) enqueue(*object);
  } else if (!wanted) {
    // Only once, or two agents with one site name would undo each other's work for ever.
    if (reconciled_.insert(*object).second) enqueue(*object);
  } else if (entry != entries_.end()) {
    reconcile(*object, entry->second, payload);
  }
}

bool DiscoveryPublisher::on_retained_at_centre(std::string_view topic, std::string_view payload) {
  const auto object = discovery_.parse_object_id(topic);
  if (!object) return false;
  // What was sent about it may have been lost on the bridge.
  reconciled_.erase(*object);
  on_retained(topic, payload);
  return !payload.empty() && !is_wanted(*object);
}

bool DiscoveryPublisher::is_wanted(const std::string& object) const {
  return entries_.contains(object) || object == Discovery::agent_object;
}

// A message of an earlier run tells which components Home Assistant has.
void DiscoveryPublisher::reconcile(const std::string& object, Entry& entry,
                                   std::string_view retained) {
  if (std::hash<std::string_view>{}(retained) == entry.sent) return;
  if (!reconciled_.insert(object).second) return;

  ComponentKeys keys = scan_component_keys(retained);
  for (const std::string& key : component_keys(entry.device)) keys.erase(key);
  if (has_profile(retained, *entry.device.profile)) {
    // An extra that has not been read in this run has not gone, and automations may name it.
    for (const std::string& key : keys) entry.device.extras.emplace(setting_of(key));
    for (const std::string& key : component_keys(entry.device)) keys.erase(key);
  }
  entry.retired.merge(keys);
  enqueue(object);
}

void DiscoveryPublisher::enqueue(const std::string& object, Duration delay) {
  if (!queued_.insert(object).second) return;
  queue_.emplace(clock_.now() + delay, object);
  wait_for_next();
}

void DiscoveryPublisher::wait_for_next() {
  if (sending_ || queue_.empty()) return;
  timer_.at(std::max(queue_.begin()->first, last_delivered_ + min_interval),
            [this] { send_next(); });
}

void DiscoveryPublisher::send_next() {
  const std::string object = std::move(queue_.extract(queue_.begin()).mapped());
  queued_.erase(object);
  sending_ = true;
  retain_(discovery_.topic(object), take_payload(object), [this] {
    sending_ = false;
    last_delivered_ = clock_.now();
    wait_for_next();
  });
}

std::string DiscoveryPublisher::take_payload(const std::string& object) {
  if (object == Discovery::agent_object) return discovery_.agent_payload();
  const auto found = entries_.find(object);
  if (found == entries_.end()) return {};

  Entry& entry = found->second;
  ComponentKeys retired = std::exchange(entry.retired, {});
  if (!retired.empty()) {
    for (const std::string& key : component_keys(entry.device)) retired.erase(key);
    enqueue(object);  // The next message no longer mentions them.
  }
  std::string payload = discovery_.payload(entry.device, retired);
  entry.sent = std::hash<std::string_view>{}(payload);
  return payload;
}

}  // namespace panelfleet::homeassistant
