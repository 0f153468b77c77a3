#pragma once

#include <span>

#include "panel/panel.hpp"

namespace panelfleet::site {

// One panel's share of a command.
struct PanelPlan {
  panel::Panel* panel;
  std::expected<panel::Plan, profiles::Rejection> plan;
};

// Joins the plans of each line into one broadcast. Since that reaches every panel on the line, all
// of a line's plans are turned down if it would be wrong for any one.
void arrange_broadcasts(std::span<PanelPlan> shares);

}  // namespace panelfleet::site
