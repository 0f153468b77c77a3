#pragma once

#include <optional>
#include <string>

#include "panel/order_queue.hpp"
#include "panel/plan_runner.hpp"
#include "panel/poller.hpp"

namespace panelfleet::panel {

// One display's life: it polls from the moment it is made, takes orders ahead of its polls, and
// keeps to the power that is wished.
class Panel {
 public:
  using Ticket = OrderQueue::Ticket;

  // `record` is what was known of it before a restart, or holds only its id.
  Panel(const Context& context, v1::Panel info, const profiles::Profile& profile, line::Line& line,
        v1::PanelRecord record);

  const std::string& id() const { return info_.id(); }
  const v1::Panel& info() const { return info_; }
  const profiles::Profile& profile() const { return profile_; }
  const line::Line& line() const { return station_.line(); }
  const v1::PanelRecord& record() const { return tracker_.record(); }

  // Takes a changed row whose profile, address and monitor id are the same.
  void describe(v1::Panel info);

  // Builds the whole message. `link` and `power` are the cheap ways to ask.
  v1::PanelState state() const;
  Link link() const { return tracker_.link(); }
  Power power() const { return tracker_.power(); }

  std::expected<Plan, profiles::Rejection> check(const Order& order) const;

  // A value other than power as the panel would report it, or why the panel cannot take it.
  Expected<Assignment> parse(const std::string& setting, const Value& value) const;

  // `done` is called once, later, with all but the result's `site`, `id` and `total`. It is not
  // called if the panel is destroyed first.
  Ticket submit(const Order& order, OrderQueue::OnResult done);
  // For a plan from `check`.
  Ticket submit(Plan plan, OrderQueue::OnResult done);
  // Keeps an order from setting any more values.
  void withdraw(Ticket ticket) { orders_.withdraw(ticket); }
  // Ends every order as INTERRUPTED, at once.
  void interrupt(const std::string& detail) { orders_.interrupt(detail); }
  // Tells the observer now what it would have been told soon.
  void flush() { tracker_.flush(); }

  // Why deep sleep would leave the panel with no way to wake, and the remedy.
  std::optional<std::string> standby_hazard() const;
  // The same for Off, in a family that has a network standby setting.
  std::optional<std::string> off_hazard() const;

  bool is_starting_up() const;

  // Has these settings, and no others, polled at least every `poll.health`.
  void watch(const std::set<std::string>& settings) { poller_.watch(settings); }

  // Adds the fields that schedules and policies own to the state.
  void show(const v1::PanelState& fields);
  // Keeps `last_failure` up to date with the result of a command's `set`.
  void show_outcome(const v1::Result& result);

  StateTracker& tracker() { return tracker_; }
  const StateTracker& tracker() const { return tracker_; }
  PowerControl& power_control() { return power_; }
  const PowerControl& power_control() const { return power_; }

 private:
  Task<v1::Result> run(const Plan& plan);
  OrderQueue::OnResult completed(OrderQueue::OnResult done);
  Instant default_expiry(const Plan& plan) const;

  const Context& context_;
  v1::Panel info_;
  const profiles::Profile& profile_;
  std::string shown_fields_;  // A serialised PanelState.
  std::optional<v1::PanelState::Failure> last_failure_;
  line::Station station_;
  StateTracker tracker_;
  PanelParts parts_;
  PowerControl power_;
  PlanRunner runner_;
  OrderQueue orders_;
  Poller poller_;
};

}  // namespace panelfleet::panel
