panelfleet_library(client PUBLIC panelfleet::bus PRIVATE panelfleet::report)
