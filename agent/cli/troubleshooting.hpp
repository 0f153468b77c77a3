#pragma once

#include <optional>
#include <set>

#include "panelfleet/v1/command.pb.h"

// Points from a failure to its section of the manual's troubleshooting guide.
namespace panelfleet::cli {

enum class Symptom { no_answer, not_on, not_off, wrong_input, no_mail };

// What a panel's result of `command` shows, if the guide has a section on it.
std::optional<Symptom> symptom_of(const v1::Command& command, const v1::Result& result);

// One line on standard error, unless there is no symptom. It should be the command's last.
void point_to_troubleshooting(const std::set<Symptom>& symptoms);

}  // namespace panelfleet::cli
