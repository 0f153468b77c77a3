panelfleet_library(homeassistant PUBLIC panelfleet::core PRIVATE panelfleet::bus)
