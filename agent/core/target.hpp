#pragma once

#include <set>
#include <string>
#include <vector>

#include "core/expected.hpp"
#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/target.pb.h"

namespace panelfleet {

// Folds the ids and tags. Fails if the target is empty or one of them cannot be a name.
Expected<v1::Target> canonical_target(v1::Target target);

bool target_includes(const v1::Target& target, const v1::Panel& panel);

// By `with_tags` or one of the `except_` lists.
bool narrowing_excludes(const v1::Target& target, const v1::Panel& panel);
bool is_narrowed(const v1::Target& target);

// A line for each tag of a canonical target that is not known, with the nearest that is.
std::vector<std::string> unknown_tag_warnings(const v1::Target& target,
                                              const std::set<std::string>& known_tags);

}  // namespace panelfleet
