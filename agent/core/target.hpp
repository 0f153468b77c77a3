#pragma once

#include "core/expected.hpp"
#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/target.pb.h"

namespace panelfleet {

// Folds the ids and tags. Fails if the target is empty or one of them cannot be a name.
Expected<v1::Target> canonical_target(v1::Target target);

bool target_includes(const v1::Target& target, const v1::Panel& panel);

}  // namespace panelfleet
