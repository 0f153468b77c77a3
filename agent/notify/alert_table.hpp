#pragma once

#include <string>

#include "core/clock.hpp"
#include "core/notify_options.hpp"
#include "panelfleet/v1/notify.pb.h"

namespace panelfleet::notify {

std::string key_of(std::string_view site, std::string_view panel, std::string_view alert);
std::string key_of(const v1::AlertRecord& alert);

inline bool stands(const v1::AlertRecord& alert) { return !alert.has_cleared_at(); }

// How long an alert must have stayed away before its end is told. It is nothing the first time, and
// grows as the alert comes back, so that flapping is told as one long fault.
Duration quiet_needed(uint32_t raises, const NotifyOptions& options);

// All that the console stores, and the one way to change its alerts. There is one record for each
// alert of each panel or site, so the size is bounded however long nobody can be told.
class AlertTable {
 public:
  AlertTable(const Clock& clock, v1::NotifyState state) : clock_(clock), state_(std::move(state)) {}

  const v1::NotifyState& state() const { return state_; }
  v1::NotifyState& edit();
  // Rises with each change.
  uint64_t revision() const { return revision_; }

  // Null if there is none.
  const v1::AlertRecord* find(const std::string& key) const;
  bool is_standing(const std::string& key) const;
  v1::AlertRecord& edit(const std::string& key) { return edit().mutable_alerts()->at(key); }

  // If it stands already, only its name, tags, muting and any new detail are taken.
  void raise(v1::AlertRecord alert);
  // Does nothing unless it stands. `quiet_since` is `at` by the console's clock.
  void clear(const std::string& key, WallTime at, WallTime quiet_since);
  void clear(const std::string& key) { clear(key, clock_.wall(), clock_.wall()); }
  // Ends it because its panel or site is no longer in the fleet.
  void remove(const std::string& key);
  // Takes a panel's or a site's name, tags and muting, also for an alert that has ended.
  void describe(const std::string& key, const v1::AlertRecord& like);

 private:
  const Clock& clock_;
  v1::NotifyState state_;
  uint64_t revision_ = 0;
};

}  // namespace panelfleet::notify
