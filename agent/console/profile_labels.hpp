#pragma once

#include "panelfleet/v1/profile.pb.h"

namespace panelfleet::console {

// Agents of release 0.1.0 send no labels, so theirs come from this program's own vocabulary.
void add_missing_labels(v1::Profile& profile);

}  // namespace panelfleet::console
