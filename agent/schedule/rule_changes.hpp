#pragma once

#include <string>
#include <vector>

#include "panelfleet/v1/policy.pb.h"
#include "panelfleet/v1/schedule.pb.h"

namespace panelfleet::schedule {

// How two versions of a schedule or policy differ, a line for each field, for people.
std::vector<std::string> describe_changes(const v1::Schedule& before, const v1::Schedule& after);
std::vector<std::string> describe_changes(const v1::Policy& before, const v1::Policy& after);

}  // namespace panelfleet::schedule
