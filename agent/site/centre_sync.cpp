#include "site/centre_sync.hpp"

#include <fmt/core.h>

#include "bus/site_bus.hpp"
#include "homeassistant/announcer.hpp"

namespace panelfleet::site {

void keep_centre_in_sync(bus::SiteBus& bus, homeassistant::Announcer& announcer,
                         const MqttOptions& mqtt, const std::string& site) {
  const std::string prefix = fmt::format("{}/{}/centre/", mqtt.base_topic, site);
  bus.subscribe(prefix + "#", [&bus, &announcer, length = prefix.size()](
                                  const std::string& copy, const std::string& payload) {
    if (copy.size() <= length) return;
    const std::string topic = copy.substr(length);
    const bool stale = announcer.on_retained_at_centre(topic, payload) ||
                       (!payload.empty() && bus.clear_if_stale(topic));
    // If the clearing is lost too, the bridge's next connect brings a new copy.
    if (stale) bus.publish_text(copy, "", true);
  });
}

}  // namespace panelfleet::site
