#include "homeassistant/announcer.hpp"

#include <utility>

#include "bus/site_bus.hpp"
#include "core/log.hpp"

namespace panelfleet::homeassistant {

Announcer::Announcer(Clock& clock, bus::SiteBus& bus, const HomeAssistantOptions& options,
                     const MqttOptions& mqtt, std::string site) {
  if (!options.enabled) return;
  if (!mqtt.json) {
    log::warning("Home Assistant reads JSON, so nothing is announced; add json to mqtt.encodings");
    return;
  }

  const Discovery discovery(options.discovery_prefix, mqtt.base_topic, std::move(site));
  publisher_.emplace(clock, discovery,
                     [&bus](std::string topic, std::string payload, bus::SiteBus::Delivered done) {
                       bus.publish_text(std::move(topic), std::move(payload), true,
                                        std::move(done));
                     });
  bus.on_connect([this] { publisher_->announce_all(); });
  bus.subscribe(options.birth_topic, [this](const std::string&, const std::string& payload) {
    if (payload == "online") publisher_->announce_all();
  });
  bus.subscribe(discovery.topic("+"),
                std::bind_front(&DiscoveryPublisher::on_retained, &*publisher_));
}

void Announcer::show(const v1::Panel& panel, const v1::Profile& profile,
                     const v1::PanelState& state) {
  if (publisher_) publisher_->show(panel, profile, state);
}

void Announcer::remove(const std::string& panel) {
  if (publisher_) publisher_->remove(panel);
}

bool Announcer::on_retained_at_centre(std::string_view topic, std::string_view payload) {
  return publisher_ && publisher_->on_retained_at_centre(topic, payload);
}

}  // namespace panelfleet::homeassistant
