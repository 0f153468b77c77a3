#pragma once

#include <span>
#include <string>

#include "probe/probe.hpp"

namespace panelfleet::probe {

// As `benq-st`, or `benq-rp or benq-st`.
std::string profile_names(const Finding& finding);
// What was found where, in one line for people.
std::string verdict(const Address& address, const Finding& finding);

// Every read with its bytes and their meaning. `simulator::read_dump` reads this, also as earlier
// releases wrote it.
std::string write_dump(std::span<const LineReport> reports);

}  // namespace panelfleet::probe
