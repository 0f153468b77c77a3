#pragma once

#include <optional>
#include <string>

#include "panel/conversation.hpp"

namespace panelfleet::panel {

// Carries out one plan after another on a panel: power on first, power off last.
class Driver {
 public:
  Driver(const Context& context, const v1::Panel& info, const profiles::Profile& profile,
         line::Station& station, Knowledge& knowledge);

  Task<v1::Result> run(Plan plan);

  // Where Wake-on-LAN goes. Empty if that is unknown.
  std::string mac() const;
  // Why deep sleep would leave the panel with no way to wake, and the remedy.
  std::optional<std::string> standby_hazard() const;

 private:
  Task<std::optional<std::string>> hazard_of_off(Conversation& talk);
  std::optional<std::string> standby_hazard(const Value* wake_on_lan) const;
  Task<Step> set_patiently(Conversation& talk, const Assignment& assignment);

  const Context& context_;
  const v1::Panel& info_;
  const profiles::Profile& profile_;
  line::Station& station_;
  Knowledge& knowledge_;
  // When the panel was last brought from dark to ON. It ignores commands for a while after.
  Instant lit_at_ = Instant::min();
};

}  // namespace panelfleet::panel
