#pragma once

#include <functional>
#include <set>
#include <span>
#include <string>

#include "panelfleet/v1/panel.pb.h"

namespace panelfleet::config {

// Gives each panel that has no id one from its name. Where that would be another's too, or is
// `taken`, it begins with the place or tag that sets the panel apart, as in `bonn-window-1`. The
// order of the panels plays no part, so sorting a sheet never swaps two histories. Panels that
// nothing sets apart get the same id, and a name without Latin letters or digits gives none.
void derive_ids(std::span<v1::Panel> panels, const std::set<std::string>& taken = {});

// `wished`, or else that with the lowest number from 2 that is not `taken`.
std::string free_id(const std::string& wished,
                    const std::function<bool(const std::string&)>& taken);

// Whether nothing in their tags or places says that they are in different shops.
bool may_share_place(const v1::Panel& a, const v1::Panel& b);

}  // namespace panelfleet::config
