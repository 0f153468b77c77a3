panelfleet_library(line PUBLIC panelfleet::core panelfleet::protocol PRIVATE panelfleet::loop)
