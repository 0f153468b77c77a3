#pragma once

#include "core/task.hpp"

namespace panelfleet {

// Tells systemd that the service is ready, and feeds its watchdog for as long as the task is kept
// and the loop turns. Does nothing outside systemd.
Task<> notify_systemd(Clock& clock);

}  // namespace panelfleet
