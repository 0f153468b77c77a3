#pragma once

#include "core/broker_url.hpp"
#include "core/expected.hpp"
#include "core/options.hpp"

// The way to a broker, below MQTT. Paho reports every failure here as "TCP/TLS connect failure", so
// these checks take the same steps again to find the cause. They block.
namespace panelfleet::bus {

// The host name resolves, and the TLS files can be used.
Expected<> check_before_connecting(const Broker& broker, const MqttOptions& options);
// A connection opens, and for TLS each side accepts the other's certificate.
Expected<> check_transport(const Broker& broker, const MqttOptions& options);

}  // namespace panelfleet::bus
