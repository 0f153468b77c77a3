panelfleet_library(http PUBLIC panelfleet::loop)
