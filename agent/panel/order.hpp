#pragma once

#include <expected>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/time.hpp"
#include "core/value.hpp"
#include "panel/power.hpp"
#include "profiles/catalog.hpp"

namespace panelfleet::panel {

// One panel's share of a command or of a schedule, as it was asked for.
struct Order {
  Values set;
  std::vector<std::string> get;
  // For the events that it brings about: `command:<id>` or `schedule:<name>`.
  std::string cause;
  // Nothing is set after this. The default is a minute, the boot wait and the line time ahead.
  std::optional<Instant> expires;
  bool force = false;
  // Only what reads otherwise is set.
  bool if_different = false;
  // Values that a starting panel does not take are tried again. That holds up later orders.
  bool waits_for_start = true;
};

struct Assignment {
  const profiles::Setting* setting;
  Value value;
};

// Shared by the plans of all panels on a line. The first to begin sends the frames for all.
struct Broadcast {
  enum class Stage { waiting, sending, sent, failed };

  Stage stage = Stage::waiting;
};

// An order, checked whole against a profile.
struct Plan {
  Power power = power_unknown;
  // All but power, by stage and then in the profile's order.
  std::vector<Assignment> assignments;
  std::vector<const profiles::Setting*> reads;
  // One of those was asked for by that name.
  bool reads_light_level = false;
  std::string cause;
  Instant expires = Instant::max();
  bool force = false;
  bool if_different = false;
  bool waits_for_start = true;
  std::shared_ptr<Broadcast> broadcast;
  // The settings that a newer plan is waiting to set. Power counts if it goes the other way.
  std::set<std::string> overtaken;

  // What it sets, in canonical form.
  Values values() const;
  // How many values it sets or reads.
  size_t size() const;
  bool repeatable() const;
  // Whether running this leaves nothing of `older` to be done.
  bool covers(const Plan& older) const;
  void overtake(Plan& older) const;
};

std::expected<Plan, profiles::Rejection> make_plan(const Order& order,
                                                   const profiles::Profile& profile,
                                                   const profiles::Catalog& catalog);

v1::Result failed_result(const profiles::Rejection& rejection);

}  // namespace panelfleet::panel
