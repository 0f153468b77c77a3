#pragma once

#include "client/fleet_mirror.hpp"
#include "panelfleet/v1/console.pb.h"

namespace panelfleet::console {

// The order in which the fleet's topics last changed. A reader needs only a cursor, and one that
// falls behind skips to the newest of each thing.
class ChangeLog {
 public:
  using Cursor = uint64_t;

  // It records the changes from now on.
  explicit ChangeLog(client::FleetMirror& fleet);

  void record(const bus::Topic& topic);

  bool changed_since(Cursor cursor) const { return cursor < revision_; }
  // Up to `limit` changes after `cursor`, which is moved past them. From 0, that is everything.
  v1::FleetUpdate changes(Cursor& cursor, size_t limit) const;

 private:
  bool add_if_present(const bus::Topic& topic, v1::FleetUpdate& update) const;

  const client::FleetMirror& fleet_;
  Cursor revision_ = 1;
  // One entry for each topic ever seen, at its latest change.
  std::map<Cursor, bus::Topic> log_;
  std::map<bus::Topic, Cursor> revisions_;
};

}  // namespace panelfleet::console
