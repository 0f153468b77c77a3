#pragma once

#include "client/pages.hpp"
#include "panelfleet/v1/console.pb.h"

namespace panelfleet::console {

// `pages` hold one panel's last `link` and `power` before the period, and then its events within
// it.
v1::Timeline make_timeline(const v1::Period& period, const client::Pages& pages);

// Asks the site for those pages.
void fetch_timeline(const client::Ask& ask, const std::string& site, const std::string& panel,
                    const v1::Period& period, std::function<void(Expected<v1::Timeline>)> done);

}  // namespace panelfleet::console
