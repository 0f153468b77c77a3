#pragma once

#include <optional>
#include <string>

#include "panel/power_control.hpp"

namespace panelfleet::panel {

// Carries out a plan: On first, then the values, then the reads, and Off last.
class PlanRunner {
 public:
  PlanRunner(const PanelParts& parts, PowerControl& power) : parts_(parts), power_(power) {}

  Task<v1::Result> run(const Plan& plan);

 private:
  class ResultBuilder;

  Task<> set_values(Conversation& talk, ResultBuilder& result, bool was_broadcast);
  Task<ValueResult> set_when_ready(Conversation& talk, const Assignment& assignment,
                                   bool if_different) const;
  Task<> confirm(Conversation& talk, ResultBuilder& result, std::span<const Assignment> written);

  Task<std::optional<std::string>> hazard_of_off(Conversation& talk);
  Task<std::optional<std::string>> hazard_of_standby(Conversation& talk);

  const PanelParts& parts_;
  PowerControl& power_;
};

}  // namespace panelfleet::panel
