#pragma once

#include <functional>
#include <map>
#include <set>
#include <vector>

#include "bus/site_bus.hpp"
#include "schedule/runner.hpp"
#include "site/fleet.hpp"
#include "site/schedules_driver.hpp"
#include "storage/store.hpp"

namespace panelfleet::site {

// Joins the schedule runner to the site's panels, database and topics.
class Schedules {
 public:
  struct Parts {
    Clock& clock;
    ScheduleOptions options;
    const profiles::Catalog& catalog;
    Fleet& fleet;
    storage::Store& store;
    bus::SiteBus& bus;
    // What `describe` says has changed.
    std::function<void()> on_health_changed;
  };

  // Retains the stored schedules on the bus. The fleet is empty until the first `on_inventory`.
  Schedules(Parts parts, const std::vector<v1::ScheduleRecord>& schedules,
            const std::vector<v1::ScheduleProgress>& progress);

  // Each returns the outcome and its detail. The caller commits the store before it says so.
  v1::Result put(const v1::Schedule& schedule, bool force);
  v1::Result remove(const std::string& name, bool to_all_sites);

  // Panels may have come, gone, been made anew, or changed their tags.
  void on_inventory();
  void on_state(panel::Panel& panel) { runner_.state_changed(panel.id()); }

  // Around each command that sets power. The first comes just before the order is submitted.
  void begin_power_command(panel::Panel& panel, panel::Power power, const v1::Command& command);
  void end_power_command(panel::Panel& panel, const v1::Command& command, const v1::Result& result);

  // Fills in `timezone` and `waiting_for_clock`.
  void describe(v1::Health& health) const;

 private:
  bool clock_is_right();
  std::vector<const panel::Panel*> governed_by(const v1::Schedule& schedule) const;

  Parts parts_;
  std::string zone_name_;
  bool waiting_for_clock_ = false;
  std::set<std::string> names_;
  std::map<std::string, ScheduledPanel> drivers_;
  schedule::Runner runner_;
  // By panel and command id.
  std::multimap<std::pair<std::string, std::string>, std::function<void(bool)>> power_commands_;
};

}  // namespace panelfleet::site
