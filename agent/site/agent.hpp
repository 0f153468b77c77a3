#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "config/config.hpp"
#include "loop/loop.hpp"

namespace panelfleet::site {

// One running site: its panels, schedules, database and broker session, all on one loop.
class Agent {
 public:
  // Fails on a database that it cannot have, or a bad inventory with no last good one. The broker
  // need not be up.
  static Expected<std::unique_ptr<Agent>> create(Loop& loop, config::Config config);

  virtual ~Agent() = default;

  // Of the inventory that it runs, in the order of its rows.
  virtual std::vector<std::string> panel_ids() const = 0;

  // Reads the inventory again. A bad file keeps the old inventory.
  virtual void reload() = 0;

  // Stores and publishes what is waiting, says `offline`, and calls `done` within seconds.
  virtual void stop(std::function<void()> done) = 0;
};

}  // namespace panelfleet::site
