panelfleet_library(homeassistant PUBLIC panelfleet::core)
