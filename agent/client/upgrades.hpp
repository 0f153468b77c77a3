#pragma once

#include "client/fleet_mirror.hpp"
#include "panelfleet/v1/command.pb.h"
#include "panelfleet/v1/query.pb.h"

// Sites upgrade one by one. An older agent would refuse or misread what came after its release.
namespace panelfleet::client {

// Fails, with what the site lacks and the release that has it, if its agent is too old for the
// message. A site with no health, or with a version that cannot be read, counts as the oldest.
Expected<> check_understood(const FleetMirror& fleet, const std::string& site,
                            const v1::Command& command);
Expected<> check_understood(const FleetMirror& fleet, const std::string& site,
                            const v1::Query& query);

}  // namespace panelfleet::client
