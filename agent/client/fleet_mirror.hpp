#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "bus/topics.hpp"
#include "core/clock.hpp"
#include "panelfleet/v1/health.pb.h"
#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/policy.pb.h"
#include "panelfleet/v1/profile.pb.h"
#include "panelfleet/v1/schedule.pb.h"

namespace panelfleet::client {

template <class T>
using ByName = std::map<std::string, T, std::less<>>;

struct SiteMirror {
  // By its `status` topic.
  bool says_online = false;
  // Not heard from for so long that its will must have been lost.
  bool silent = false;
  std::optional<v1::Health> health;
  ByName<v1::Profile> profiles;
  ByName<v1::Panel> panels;
  ByName<v1::PanelState> states;
  ByName<v1::Schedule> schedules;
  ByName<v1::Policy> policies;

  bool online() const { return says_online && !silent; }
  // Empty if there is none.
  const v1::PanelState& state_of(std::string_view panel) const;
};

// A client's copy of what the broker retains, and the one place that says whether it is current.
class FleetMirror {
 public:
  // Gets the topic of each change, once it is made. `status` means that a site has appeared, gone,
  // or changed its `online()`; with no site, that `broker_fault` has changed.
  using Listener = std::function<void(const bus::Topic&)>;

  // Agents publish their health every minute.
  static constexpr Duration max_silence = 200s;

  explicit FleetMirror(Clock& clock) : clock_(clock) {}

  void listen(Listener listener) { listeners_.push_back(std::move(listener)); }

  // Empty while the client is connected and up to date.
  const std::string& broker_fault() const { return broker_fault_; }
  const ByName<SiteMirror>& sites() const { return sites_; }
  const SiteMirror* find(std::string_view site) const;
  // Fails, with the cause, if what is known of `site` is stale and nothing can be asked of it.
  Expected<> check_current(const std::string& site) const;
  // Fails if the broker has given fewer of the site's panels than its health tells of.
  Expected<> check_complete(const std::string& site) const;

  void set_broker_fault(std::string fault);
  void set_status(const std::string& site, bool online);
  void put(v1::Health health);
  void put(v1::Profile profile);
  void put(v1::Panel panel);
  void put(v1::PanelState state);
  void put(v1::Schedule schedule);
  void put(v1::Policy policy);
  void remove(const bus::Topic& topic);
  void heard_from(const std::string& site);
  // A retained health may be a dead agent's. Marks the online sites whose health is dated more than
  // `max_silence` from now as silent, until they are heard from, and returns them.
  std::vector<std::string> mark_outdated_sites();

 private:
  using Kind = bus::Topic::Kind;

  // Moves `message` into its site's `map`.
  template <class Message>
  void put_named(Kind kind, ByName<Message> SiteMirror::* map, const std::string& name,
                 Message& message);
  SiteMirror& find_or_add(const std::string& site);
  void set_flag(const std::string& site, bool SiteMirror::* flag, bool value);
  void notify(Kind kind, const std::string& site, const std::string& name = "") const;

  Clock& clock_;
  std::string broker_fault_ = "connecting to the broker";
  ByName<SiteMirror> sites_;
  ByName<Timer> silence_timers_;
  std::vector<Listener> listeners_;
};

}  // namespace panelfleet::client
