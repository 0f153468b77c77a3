#pragma once

#include <functional>
#include <map>
#include <set>
#include <vector>

#include "bus/site_bus.hpp"
#include "control/controller.hpp"
#include "site/fleet.hpp"
#include "storage/store.hpp"

namespace panelfleet::site {

// Joins the controller to the site's panels, database and topics.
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

  // Retains the stored schedules on the bus.
  Schedules(Parts parts, const std::vector<v1::ScheduleRecord>& schedules,
            const std::vector<v1::ScheduleProgress>& progress);

  // Each returns the outcome and its detail. The caller commits the store before it says so.
  v1::Result put(const v1::Schedule& schedule, bool force);
  v1::Result remove(const std::string& name, bool to_all_sites);

  control::Controller& controller() { return controller_; }

  // Fills in `timezone`, `waiting_for_clock` and `schedule_faults`.
  void describe(v1::Health& health) const;

 private:
  bool clock_is_right();
  std::vector<const panel::Panel*> governed_by(const v1::Schedule& schedule) const;

  Parts parts_;
  std::string zone_name_;
  bool waiting_for_clock_ = false;
  control::Controller controller_;
};

}  // namespace panelfleet::site
