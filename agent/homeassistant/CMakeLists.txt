find_package(Boost CONFIG REQUIRED COMPONENTS json)

panelfleet_library(homeassistant PUBLIC panelfleet::core PRIVATE panelfleet::bus Boost::json)
