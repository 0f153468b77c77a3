#include "site/broadcasts.hpp"

#include <map>

#include "panel/broadcast.hpp"

namespace panelfleet::site {
namespace {

std::optional<profiles::Rejection> rejection_of(std::span<PanelPlan* const> chain) {
  const auto refused = [](const std::string& cause) {
    return profiles::Rejection{.outcome = v1::Result::REFUSED,
                               .detail = cause + "; send the command without broadcast"};
  };
  const panel::Panel& first = *chain.front()->panel;
  // It is given only if nothing else stands in the way.
  std::optional<profiles::Rejection> forcible;
  for (const auto* share : chain) {
    const auto& [panel, plan] = *share;
    if (!plan && !plan.error().can_force) return plan.error();
    if (auto rejection = broadcast_rejection(plan.value_or(panel::Plan()), panel->profile()))
      return rejection;
    if (&panel->profile() != &first.profile())
      return refused("the line has panels of two profiles");
    if (!plan) {
      forcible = plan.error();
    } else if (panel->tracker().observed().wrong_panel && !plan->force) {
      forcible = refused("another panel answers in place of " + panel->id());
      forcible->can_force = true;
    } else if (panel::is_dark(plan->power) && panel->record().wake_failed() && !plan->force) {
      forcible = refused(panel->id() + " on this line did not wake after its last Off");
      forcible->can_force = true;
    } else if (panel::is_dark(plan->power) && panel->off_hazard() && !plan->force) {
      forcible = {.outcome = v1::Result::REFUSED,
                  .detail = fmt::format("on {}, {}", panel->id(), *panel->off_hazard()),
                  .can_force = true};
    }
  }
  if (chain.size() < first.line().stations()) {
    return refused("a broadcast would also reach panels on this line that are not in the target");
  }
  return forcible;
}

}  // namespace

void arrange_broadcasts(std::span<PanelPlan> shares) {
  std::map<const line::Line*, std::vector<PanelPlan*>> chains;
  for (PanelPlan& share : shares) chains[&share.panel->line()].push_back(&share);

  for (const auto& [line, chain] : chains) {
    const auto rejection = rejection_of(chain);
    const auto broadcast = std::make_shared<panel::Broadcast>();
    for (PanelPlan* share : chain) {
      if (rejection) {
        share->plan = std::unexpected(*rejection);
      } else {
        share->plan->broadcast = broadcast;
      }
    }
  }
}

}  // namespace panelfleet::site
