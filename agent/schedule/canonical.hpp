#pragma once

#include "core/expected.hpp"
#include "panelfleet/v1/policy.pb.h"
#include "panelfleet/v1/schedule.pb.h"

namespace panelfleet::schedule {

inline constexpr int max_windows = 100;  // In the week, and in each exception.
inline constexpr int max_exceptions = 1000;
inline constexpr int max_window_settings = 32;  // In a policy too.
inline constexpr size_t max_title_bytes = 200;  // An exception's name too.

// Checks a schedule, and respells it in the one form that is stored: `8:00` becomes `08:00`, and
// `Monday` becomes `mon`. The error has a line for each fault, which starts with the field, as in
// `windows[0].on_at: `. Whether a window's settings exist is for the profiles to say.
Expected<v1::Schedule> canonical(v1::Schedule schedule);

// The same for a policy. Whether its settings exist, and are no keys or actions, is for the
// profiles.
Expected<v1::Policy> canonical(v1::Policy policy);

}  // namespace panelfleet::schedule
