#pragma once

#include "core/clock.hpp"
#include "panel/observed.hpp"
#include "panelfleet/v1/record.pb.h"

// The state machine across a restart of the agent.
namespace panelfleet::panel {

void store_observed(const Observed& observed, const Clock& clock, v1::PanelRecord& record);

// Also reads the records of release 0.1.0.
Observed restore_observed(const v1::PanelRecord& record, const Clock& clock);

// For a panel that nobody watches any more. Clears its link, power and alerts.
void forget_all_but_waking(v1::PanelRecord& record);

}  // namespace panelfleet::panel
