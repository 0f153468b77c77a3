#pragma once

#include "client/effects.hpp"
#include "panelfleet/v1/console.pb.h"

// What the editors of schedules and policies show before anything is stored.
namespace panelfleet::console {

// The panels that the edit's target includes, by the mirror alone.
v1::Reach reach(const v1::SiteEdit& edit, const client::FleetMirror& fleet);

// Asks the sites what the edit would do. `done` may be called from inside this call.
void fetch_forecast(const client::Ask& ask, const client::FleetMirror& fleet,
                    const v1::SiteEdit& edit, std::function<void(const v1::Forecast&)> done);

// Leaves a schedule's title and its exceptions' names out if the site's agent is too old for them.
// They change nothing that is switched, and the editor gives every schedule a title.
v1::Command fit_to_site(v1::Command command, const client::FleetMirror& fleet,
                        const std::string& site);

}  // namespace panelfleet::console
