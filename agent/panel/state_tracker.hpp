#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "line/line.hpp"
#include "panel/alerts.hpp"
#include "panel/context.hpp"
#include "panel/identifier.hpp"
#include "panel/observed.hpp"

namespace panelfleet::panel {

// The cause of a change that the agent only observed.
inline constexpr std::string_view seen_at_panel = "panel";

// Keeps what is known of one panel. It feeds replies to the state machine, keeps stale readings out
// of the state, and turns changes into events, samples and alerts for the observer.
class StateTracker {
 public:
  // `record` is what was known before a restart, or holds only the panel's id. `on_observed` is
  // called when the state machine moves, with whether the panel has returned or switched.
  StateTracker(const Context& context, const profiles::Profile& profile,
               const line::Station& station, v1::PanelRecord record,
               std::function<void(bool)> on_observed);

  const Observed& observed() const { return observed_; }
  Traits traits() const;
  Link link() const { return shown_link(observed_); }
  Power power() const { return shown_power(observed_, traits_); }

  // It is dark, and of a family that then refuses other reads or answers them falsely.
  bool tells_only_power() const { return profile_.only_power_when_off() && is_dark(power()); }
  // Whether a report for this read would be true just now.
  bool believes(const profiles::Read& read) const;
  // The read that must bear out a report of ON before it counts, if one is waiting for that.
  const profiles::Read* power_check() const {
    return on_unconfirmed_ ? profile_.off_while()->read() : nullptr;
  }

  // The last known value, stale or not. Null if there is none.
  const Value* reading(const std::string& name) const;
  bool is_current(const std::string& name) const {
    return reading(name) != nullptr && !stale_.contains(name);
  }
  // From the panel itself, or else from the neighbour table. Empty if it is unknown.
  std::string mac() const;

  const Identifier& identifier() const { return identifier_; }
  // Whoever answers next is this row's panel.
  void forget_identity();

  v1::PanelState state() const;
  // Rises with each change other than of a measurement, which is most of them.
  uint64_t revision() const { return revision_; }
  const v1::PanelRecord& record() const { return record_; }
  Alerts& alerts() { return alerts_; }

  // `timer` says what the panel's own timers switch to at about this time, if anything.
  void expect_timers(std::function<Power()> timer) { timer_ = std::move(timer); }

  void observe(Observation seen, std::string_view cause);
  // Takes the reply to a read, and returns whether it held any value.
  bool take_reply(const profiles::Read& read, const line::Reply& reply, std::string_view cause);
  // Does nothing unless the station counts as silent.
  void take_silence(std::string_view cause);
  // Keeps what the read last gave out of the state, until it works again.
  void mark_stale(const profiles::Read& read);

  // Has the state published soon.
  void touch();
  // The same, unless the observer is just now being told of the state.
  void touch_state() {
    if (!showing_state_) touch();
  }
  // Tells the observer now what it would have been told soon.
  void flush();

 private:
  void record_link(std::string_view cause);
  void record_power(std::string_view cause);
  void mark_live_readings_stale();

  std::optional<Power> power_in(const profiles::Read& read, const line::Reply& reply);
  void take_finding(const Identifier::Finding& finding);
  void sync_alerts();

  void take_value(const profiles::Setting& setting, Value value, std::string_view cause);
  void record_change(const std::string& name, const Value* before, const Value* value,
                     std::string_view cause);
  void record_alert(Alert alert, bool raised, std::string detail);
  v1::Event& add_event(v1::Event::Kind kind, const std::string& name, std::string_view cause);
  void save_soon();
  void flush_soon();

  const Context& context_;
  const profiles::Profile& profile_;
  const line::Station& station_;
  std::function<void(bool)> on_observed_;
  std::function<Power()> timer_;

  // Its link and power are the last that the history tells of.
  v1::PanelRecord record_;
  Traits traits_;
  Observed observed_;
  bool on_unconfirmed_ = false;
  std::optional<WallTime> seen_at_;
  // Readings that cannot be vouched for, since they are from before a silence or a restart.
  std::set<std::string> stale_;
  Identifier identifier_;
  Alerts alerts_;

  Timer flush_timer_;
  uint64_t revision_ = 0;
  bool changed_ = false;
  bool showing_state_ = false;
  bool record_changed_ = false;
  bool sample_changed_ = false;
  std::vector<v1::Event> events_;
};

}  // namespace panelfleet::panel
