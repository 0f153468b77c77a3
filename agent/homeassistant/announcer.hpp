#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/options.hpp"
#include "homeassistant/discovery_publisher.hpp"

namespace panelfleet::bus {
class SiteBus;
}

namespace panelfleet::homeassistant {

// Makes a site's panels appear in Home Assistant. It does nothing unless it is enabled. Make it
// before the bus starts, and keep it for as long as the bus runs.
class Announcer {
 public:
  Announcer(Clock& clock, bus::SiteBus& bus, const HomeAssistantOptions& options,
            const MqttOptions& mqtt, std::string site);

  // For a panel that is new or has changed in any way. `profile` must outlive the announcer.
  void show(const v1::Panel& panel, const v1::Profile& profile, const v1::PanelState& state);
  void remove(const std::string& panel);
  // Takes a message of the central broker, and returns whether it is a device to be removed there.
  bool on_retained_at_centre(std::string_view topic, std::string_view payload);

 private:
  std::optional<DiscoveryPublisher> publisher_;
};

}  // namespace panelfleet::homeassistant
