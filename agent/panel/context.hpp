#pragma once

#include <string>

#include "core/clock.hpp"
#include "core/options.hpp"
#include "line/lan.hpp"
#include "panelfleet/v1/query.pb.h"
#include "panelfleet/v1/record.pb.h"
#include "profiles/catalog.hpp"

namespace panelfleet::panel {

// Hears what panels learn, and knows them all.
class Observer {
 public:
  // The panel's state has changed, or is due to be published again.
  virtual void on_state(const std::string& panel) = 0;
  virtual void on_record(const v1::PanelRecord& record) = 0;
  virtual void on_event(v1::Event event) = 0;
  virtual void on_sample(const v1::Sample& sample) = 0;
  // The id of the one listed panel whose `identity` this is. Empty if there is none, or several.
  virtual std::string panel_known_as(const std::string& identity) = 0;

 protected:
  ~Observer() = default;
};

// What the panels of a site share.
struct Context {
  Clock& clock;
  line::Lan& lan;
  Observer& observer;
  const profiles::Catalog& catalog;
  PollOptions poll;
  AlertOptions alerts;
  Duration boot_wait;
};

}  // namespace panelfleet::panel
