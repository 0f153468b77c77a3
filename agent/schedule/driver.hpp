#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/expected.hpp"
#include "core/value.hpp"
#include "panelfleet/v1/event.pb.h"
#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/progress.pb.h"

namespace panelfleet::schedule {

// What schedules contribute to a panel's state.
struct Status {
  std::string schedule;
  std::optional<v1::PanelState::Hold> hold;
  std::optional<v1::PanelState::Switch> next_switch;
  std::string mirror;
};

// One panel, as schedules see it. No call may call back into the runner before it returns.
class Driver {
 public:
  struct Request {
    Values set;
    std::vector<std::string> get;
    std::string cause;
    // The panel's own timer may have switched it off, so silence means that it sleeps.
    bool sent_already = false;
  };

  // A request on its way. Destroying it withdraws the request, and `done` is then not called.
  class Ticket {
   public:
    virtual ~Ticket() = default;
  };

  using Done = std::function<void(const v1::Result&)>;

  virtual ~Driver() = default;

  virtual const v1::Panel& row() const = 0;
  virtual v1::PanelState::Link link() const = 0;
  // ON, OFF for every kind of dark, or unspecified if it is not known.
  virtual v1::PanelState::Power power() const = 0;
  // The value as the panel would report it, or why the panel cannot take it.
  virtual Expected<Value> parse(const std::string& setting, const Value& value) const = 0;
  // Why deep sleep would strand the panel, if it would.
  virtual std::optional<std::string> standby_hazard() const = 0;

  // `done` may destroy the ticket.
  virtual std::unique_ptr<Ticket> submit(Request request, Done done) = 0;
  virtual void show(const Status& status) = 0;
  virtual void raise_wrong_power(const std::string& detail) = 0;
  virtual void clear_wrong_power() = 0;

  // Fills in the event's panel and time, and adds it to the history.
  virtual void record(v1::Event event) = 0;
  virtual void save(const v1::ScheduleProgress& progress) = 0;
};

}  // namespace panelfleet::schedule
