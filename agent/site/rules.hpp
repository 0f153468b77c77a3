#pragma once

#include <functional>
#include <vector>

#include "bus/site_bus.hpp"
#include "control/controller.hpp"
#include "site/fleet.hpp"
#include "storage/store.hpp"

namespace panelfleet::site {

// A site's schedules and policies: checks and stores edits, and hands them to the controller.
class Rules {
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

  // Retains the stored schedules and policies on the bus.
  Rules(Parts parts, const storage::Snapshot& stored);

  // For a command that puts or deletes one. The caller commits the store before it says so.
  v1::Result edit(const v1::Command& command, bool to_all_sites);

  v1::Answer dry_run(const v1::Query& query);

  control::Controller& controller() { return controller_; }

  // Fills in `timezone`, `waiting_for_clock` and the faults of schedules and policies.
  void describe(v1::Health& health) const;

 private:
  // An edit that has been checked, and tried on a copy of the rulebook.
  struct Draft {
    schedule::Rulebook rulebook;
    v1::Effect effect;
    std::vector<std::string> warnings;
    // Stores and publishes it.
    std::function<void()> commit;
  };
  using Checked = std::expected<Draft, profiles::Rejection>;

  Checked draft(const v1::Command& command);
  Checked draft_put(const v1::Schedule& given, bool force);
  Checked draft_put(const v1::Policy& given);
  Checked draft_delete(bus::Topic::Kind kind, const std::string& given);

  std::vector<const panel::Panel*> panels_where(const auto& test) const;
  std::vector<std::string> tag_warnings(const v1::Target& target) const;
  bool clock_is_right();

  Parts parts_;
  std::string zone_name_;
  bool waiting_for_clock_ = false;
  control::Controller controller_;
};

}  // namespace panelfleet::site
