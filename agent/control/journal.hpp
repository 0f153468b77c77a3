#pragma once

#include <functional>
#include <string>

#include "core/value.hpp"
#include "panelfleet/v1/event.pb.h"
#include "panelfleet/v1/progress.pb.h"

namespace panelfleet::control {

// Where the controllers put what must last.
struct Journal {
  std::function<void(v1::Event)> append;
  std::function<void(const v1::ScheduleProgress&)> save;
  // For reports. It is no event, and is not published.
  std::function<void(const v1::WantedChange&)> note_wanted;
};

// The history's entry for something that the agent set unasked, or tried to.
inline v1::Event set_event(std::string cause, const Values& set, v1::Result::Outcome outcome,
                           std::string detail) {
  v1::Event event;
  event.set_kind(v1::Event::COMMAND);
  event.set_name("set");
  *event.mutable_value() = record_value(set);
  event.set_cause(std::move(cause));
  event.set_outcome(outcome);
  event.set_detail(std::move(detail));
  return event;
}

// Adds an event of one panel's to the history, now.
using RecordEvent = std::function<void(v1::Event)>;

}  // namespace panelfleet::control
