#include "console/forecast.hpp"

#include <algorithm>

#include "client/upgrades.hpp"
#include "core/dry_run.hpp"
#include "core/target.hpp"

namespace panelfleet::console {
namespace {

std::vector<std::string> sites_of(const v1::SiteEdit& edit) {
  return {edit.sites().begin(), edit.sites().end()};
}

bool switches_off(const v1::Effect::Group& group) {
  return group.power() == v1::PanelState::OFF || group.power() == v1::PanelState::STANDBY;
}

// Sites with the same cause share one entry.
void add_obstacle(google::protobuf::RepeatedPtrField<v1::Forecast::Obstacle>& list,
                  const std::string& site, const std::string& cause) {
  const auto known = std::ranges::find(list, cause, &v1::Forecast::Obstacle::cause);
  v1::Forecast::Obstacle& obstacle = known != list.end() ? *known : *list.Add();
  obstacle.set_cause(cause);
  obstacle.add_sites(site);
}

// Moves what `result` says of a replaced schedule or policy to fields of their own, since the page
// folds that away. A site that could not be asked is judged by the mirror.
void take_replacement(const client::Edit& edit, v1::Result& result, const client::SiteMirror* site,
                      v1::Forecast& forecast) {
  if (!result.has_effect()) {
    const bool mirrored = site != nullptr && edit.has_put_schedule() &&
                          site->schedules.contains(client::name_of(edit));
    if (mirrored) forecast.add_replaces(result.site());
    return;
  }
  if (!result.effect().replaces() || !(edit.has_put_schedule() || edit.has_put_policy())) return;
  forecast.add_replaces(result.site());
  for (const std::string& change : result.effect().changes()) {
    if (std::ranges::count(forecast.changes(), change) == 0) forecast.add_changes(change);
  }
  result.mutable_effect()->clear_replaces();
}

v1::Forecast forecast_of(const v1::SiteEdit& edit, std::vector<v1::Result> results,
                         const client::FleetMirror& fleet) {
  v1::Forecast forecast;
  for (v1::Result& result : results) {
    take_replacement(edit.edit(), result, fleet.find(result.site()), forecast);
  }
  for (std::string& line : client::effect_lines(edit.edit(), results)) {
    forecast.add_lines(std::move(line));
  }
  for (std::string& line : client::target_warnings(edit.edit(), fleet, sites_of(edit))) {
    forecast.add_warnings(std::move(line));
  }
  const v1::Command command = to_command(edit.edit());
  for (const v1::Result& result : results) {
    const std::string& site = result.site();
    const auto understood =
        client::check_understood(fleet, site, fit_to_site(command, fleet, site));
    if (!understood) {
      add_obstacle(*forecast.mutable_refusals(), site, understood.error());
    } else if (result.outcome() == v1::Result::UNREACHABLE) {
      add_obstacle(*forecast.mutable_unknown(), site, result.detail());
    } else if (result.can_force()) {
      add_obstacle(*forecast.mutable_risks(), site, result.detail());
    } else if (result.outcome() != v1::Result::OK) {
      add_obstacle(*forecast.mutable_refusals(), site, result.detail());
    }
    if (std::ranges::any_of(result.effect().groups(), switches_off)) forecast.set_darkens(true);
  }
  return forecast;
}

}  // namespace

v1::Reach reach(const v1::SiteEdit& edit, const client::FleetMirror& fleet) {
  const client::Edit& change = edit.edit();
  const auto target = canonical_target(change.has_put_policy() ? change.put_policy().target()
                                                               : change.put_schedule().target());
  v1::Reach reach;
  if (!target) {
    reach.add_warnings(target.error());
    return reach;
  }
  for (const std::string& name : edit.sites()) {
    const client::SiteMirror* site = fleet.find(name);
    if (site == nullptr) continue;
    for (const auto& [id, panel] : site->panels) {
      if (target_includes(*target, panel)) reach.add_panels(fmt::format("{}/{}", name, id));
    }
  }
  for (std::string& line : client::target_warnings(change, fleet, sites_of(edit))) {
    reach.add_warnings(std::move(line));
  }
  return reach;
}

void fetch_forecast(const client::Ask& ask, const client::FleetMirror& fleet,
                    const v1::SiteEdit& edit, std::function<void(const v1::Forecast&)> done) {
  client::dry_run(ask, sites_of(edit), edit.edit(),
                  [&fleet, edit, done = std::move(done)](std::vector<v1::Result> results) {
                    done(forecast_of(edit, std::move(results), fleet));
                  });
}

v1::Command fit_to_site(v1::Command command, const client::FleetMirror& fleet,
                        const std::string& site) {
  if (!command.has_put_schedule() || client::check_understood(fleet, site, command)) return command;
  v1::Schedule& schedule = *command.mutable_put_schedule();
  schedule.clear_title();
  for (auto& exception : *schedule.mutable_exceptions()) exception.clear_name();
  return command;
}

}  // namespace panelfleet::console
