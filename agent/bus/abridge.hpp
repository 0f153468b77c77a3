#pragma once

#include <string>

#include "panelfleet/v1/health.pb.h"

// Short forms of messages that are too large for the broker. Each says what it lacks, so that
// nobody waits for it in vain or takes it for the whole.
namespace panelfleet::bus {

// These take and give binary.
std::string abridge_result(const std::string& binary, const std::string& cause);
std::string abridge_answer(const std::string& binary, const std::string& cause);
std::string abridge_event(const std::string& binary, const std::string& cause);

v1::Health abridged(v1::Health health);

}  // namespace panelfleet::bus
