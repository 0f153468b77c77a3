#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>

#include "core/clock.hpp"
#include "homeassistant/discovery.hpp"

namespace panelfleet::homeassistant {

// Keeps a site's retained discovery messages equal to its inventory, at a pace that Home Assistant
// can follow. A message is made when its turn comes and is not kept.
class DiscoveryPublisher {
 public:
  // Retains `payload`, or clears the topic if it is empty. The next message waits for `delivered`,
  // so none pile up while the broker is away.
  using Retain =
      std::function<void(std::string topic, std::string payload, std::function<void()> delivered)>;

  // Between any two messages.
  static constexpr Duration min_interval = 50ms;
  // Before a device's message, so that what comes in one round of polls goes out together and Home
  // Assistant has set up the one before.
  static constexpr Duration debounce_delay = 2s;

  DiscoveryPublisher(Clock& clock, Discovery discovery, Retain retain);

  void show(const v1::Panel& panel, const v1::Profile& profile, const v1::PanelState& state);
  void remove(const std::string& panel);

  // For a new connection to the broker, and for Home Assistant's birth.
  void announce_all();
  // What the broker has on one of the site's discovery topics.
  void on_retained(std::string_view topic, std::string_view payload);
  // The same for the central broker behind a bridge. Returns whether that is a device to be
  // removed.
  bool on_retained_at_centre(std::string_view topic, std::string_view payload);

 private:
  struct Entry {
    Device device;
    // Components that Home Assistant may still have and should not.
    ComponentKeys retired;
    // The hash of the last message, to know it when it comes back.
    size_t sent = 0;
  };

  bool is_wanted(const std::string& object) const;
  void reconcile(const std::string& object, Entry& entry, std::string_view retained);
  void enqueue(const std::string& object, Duration delay = debounce_delay);
  void wait_for_next();
  void send_next();
  std::string take_payload(const std::string& object);

  Clock& clock_;
  Discovery discovery_;
  Retain retain_;
  std::map<std::string, Entry> entries_;  // By object id, as are the rest.
  std::multimap<Instant, std::string> queue_;
  std::set<std::string> queued_;
  // Those whose message from elsewhere has been dealt with since `announce_all`.
  std::set<std::string> reconciled_;
  bool sending_ = false;
  Instant last_delivered_;
  Timer timer_;
};

}  // namespace panelfleet::homeassistant
