#pragma once

#include <memory>

#include "bus/mqtt_client.hpp"
#include "core/options.hpp"
#include "loop/loop.hpp"

namespace panelfleet::bus {

// The MqttClient on Eclipse Paho. Every workaround for that library is behind this call.
std::unique_ptr<MqttClient> make_paho_client(Loop& loop, MqttOptions options);

}  // namespace panelfleet::bus
