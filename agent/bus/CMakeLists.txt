find_package(OpenSSL 3 REQUIRED)
find_package(PahoMqttCpp REQUIRED)

panelfleet_library(bus PUBLIC panelfleet::core panelfleet::loop
  PRIVATE OpenSSL::SSL PahoMqttCpp::paho-mqttpp3)
