#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "panel/alerts.hpp"
#include "panel/context.hpp"

namespace panelfleet::panel {

// The cause of a change that the agent only observed.
inline constexpr std::string_view observed = "panel";

// What is known of one panel: the one place that decides its link, keeps stale readings out of its
// state, and turns changes into events, samples and alerts for the observer.
class Knowledge {
 public:
  // `record` is what was known before a restart, or holds only the panel's id.
  Knowledge(const Context& context, const profiles::Profile& profile, v1::PanelRecord record);

  // Unspecified until the panel has answered or stayed silent in this run, unless it was ASLEEP.
  Link link() const { return link_; }
  Power power() const { return power_; }
  bool heard_within(Duration span) const { return seen_at_ > context_.clock.wall() - span; }
  bool wake_failed() const { return record_.wake_failed(); }
  // The last known value, stale or not. Null if there is none.
  const Value* reading(const std::string& name) const;
  // From the panel itself, or else from the neighbour table. Empty if it is unknown.
  std::string mac() const;

  v1::PanelState state() const;
  const v1::PanelRecord& record() const { return record_; }
  Alerts& alerts() { return alerts_; }

  // The panel answered, if only with a refusal.
  void heard(std::string_view cause);
  // It has not answered several times in a row.
  void lost(const std::string& trouble);
  // It went silent on being switched to `power`.
  void fell_asleep(Power power, std::string_view cause);
  // It was switched off in a way that may silence it a little later.
  void expect_silence();
  void note_wake(bool succeeded, const std::string& trouble = {});
  void note_neighbour(const Mac& mac);

  // Takes in a report, and returns whether it held any value.
  bool learn(const profiles::Read& read, protocol::ByteView data, std::string_view cause);
  // For a panel that acknowledged a power that it cannot report.
  void assume(Power power, std::string_view cause);
  void forget_power(std::string_view cause);
  // Keeps what the read last gave out of the state, until it works again.
  void doubt(const profiles::Read& read);

  // Has the state published soon.
  void touch();
  // Tells the observer now what it would have been told soon.
  void flush();

 private:
  void learn_value(const profiles::Setting& setting, Value value, std::string_view cause);
  void note_change(const std::string& name, const Value* before, const Value& value,
                   std::string_view cause);
  void set_power(const Value& value, bool assumed, std::string_view cause);
  void show_power(Power power);
  void set_link(Link link, std::string_view cause, const std::string& trouble = {});
  void mark_stale();
  void on_alert(Alert alert, bool raised, std::string detail);
  v1::Event& add_event(v1::Event::Kind kind, const std::string& name, std::string_view cause);
  void remember();

  const Context& context_;
  const profiles::Profile& profile_;
  v1::PanelRecord record_;
  Link link_;
  // What can be vouched for now. The record has the last that was known.
  Power power_ = power_unknown;
  std::optional<WallTime> seen_at_;
  // Readings that change by themselves, and are from before a silence or a restart.
  std::set<std::string> stale_;
  Alerts alerts_;

  Timer flush_timer_;
  bool changed_ = false;
  bool record_changed_ = false;
  bool sample_changed_ = false;
  std::vector<v1::Event> events_;
};

}  // namespace panelfleet::panel
