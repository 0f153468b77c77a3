find_package(OpenSSL 3 REQUIRED)
find_package(eclipse-paho-mqtt-c REQUIRED)

panelfleet_library(bus PUBLIC panelfleet::core panelfleet::loop
  PRIVATE OpenSSL::SSL eclipse-paho-mqtt-c::paho-mqtt3as)
