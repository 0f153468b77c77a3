#pragma once

#include <functional>
#include <vector>

#include "bus/site_bus.hpp"
#include "site/fleet.hpp"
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
  Schedules(Parts parts, std::vector<v1::ScheduleRecord> /*schedules*/,
            std::vector<v1::ScheduleProgress> /*progress*/)
      : parts_(std::move(parts)) {}

  // Each returns the outcome and its detail. The caller commits the store before it says so.
  v1::Result put(const v1::Schedule& /*schedule*/, bool /*to_all_sites*/) { return {}; }
  v1::Result remove(const std::string& /*name*/, bool /*to_all_sites*/) { return {}; }

  // Panels may have come, gone, been made anew, or changed their tags.
  void on_inventory() {}
  void on_state(panel::Panel& /*panel*/) {}

  // Around each command that sets power. The first comes just before the order is submitted.
  void begin_power_command(panel::Panel& /*panel*/, panel::Power /*power*/,
                           const v1::Command& /*command*/) {}
  void end_power_command(panel::Panel& /*panel*/, const v1::Command& /*command*/,
                         const v1::Result& /*result*/) {}

  // Fills in `timezone` and `waiting_for_clock`.
  void describe(v1::Health& /*health*/) const {}

 private:
  Parts parts_;
};

}  // namespace panelfleet::site
