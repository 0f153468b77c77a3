#pragma once

#include <string>

#include "core/options.hpp"

namespace panelfleet::bus {
class SiteBus;
}
namespace panelfleet::homeassistant {
class Announcer;
}

namespace panelfleet::site {

// Makes the central broker come to match a site that has a broker of its own. A bridge sends what
// the site retains afresh on each connect, but not what was cleared while it was down. So it also
// copies what the centre retains to the site's `centre/<topic>`, and what should not be there is
// cleared once more. Without a bridge nothing ever arrives. Call it before the bus starts.
void keep_centre_in_sync(bus::SiteBus& bus, homeassistant::Announcer& announcer,
                         const MqttOptions& mqtt, const std::string& site);

}  // namespace panelfleet::site
