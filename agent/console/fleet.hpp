#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "bus/topics.hpp"
#include "core/clock.hpp"
#include "panelfleet/v1/console.pb.h"
#include "panelfleet/v1/event.pb.h"

namespace panelfleet::console {

template <class T>
using ByName = std::map<std::string, T, std::less<>>;

struct Site {
  // By its `status` topic.
  bool says_online = false;
  // Not heard from for so long that its will must have been lost.
  bool silent = false;
  std::optional<v1::Health> health;
  ByName<v1::Profile> profiles;
  ByName<v1::Panel> panels;
  ByName<v1::PanelState> states;
  ByName<v1::Schedule> schedules;

  bool online() const { return says_online && !silent; }
};

// The console's copy of what the broker retains, and the order in which it last changed. A reader
// needs only a cursor, and one that falls behind skips to the newest of each thing.
class Fleet {
 public:
  using Cursor = uint64_t;
  // Agents publish their health every minute.
  static constexpr Duration longest_silence = 200s;

  explicit Fleet(Clock& clock) : clock_(clock) {}

  // An empty `fault` means connected and up to date.
  void set_broker_fault(std::string fault);
  void set_status(const std::string& site, bool online);
  void put(v1::Health health);
  void put(v1::Profile profile);
  void put(v1::Panel panel);
  void put(v1::PanelState state);
  void put(v1::Schedule schedule);
  // Only marks the panel as changed, so that its page asks for the history.
  void put(const v1::Event& event);
  void remove(const bus::Topic& topic);

  const std::string& broker_fault() const { return broker_fault_; }
  const ByName<Site>& sites() const { return sites_; }
  const Site* find(std::string_view site) const;
  // Why nothing said of `site` is current, and nothing can be asked of it.
  Expected<> check_reachable(const std::string& site) const;

  bool changed_since(Cursor cursor) const { return cursor < revision_; }
  // Up to `limit` changes after `cursor`, which is moved past them. From 0, that is everything.
  v1::FleetUpdate changes(Cursor& cursor, size_t limit) const;

 private:
  using Kind = bus::Topic::Kind;

  void touch(Kind kind, const std::string& site, const std::string& name = "");
  void heard_from(const std::string& site);
  bool add_if_present(const bus::Topic& topic, v1::FleetUpdate& update) const;

  Clock& clock_;
  std::string broker_fault_ = "connecting to the broker";
  ByName<Site> sites_;
  ByName<Timer> silences_;

  Cursor revision_ = 1;
  // One entry for each topic ever seen, at its latest change.
  std::map<Cursor, bus::Topic> log_;
  std::map<bus::Topic, Cursor> revisions_;
};

}  // namespace panelfleet::console
