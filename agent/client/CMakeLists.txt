panelfleet_library(client PUBLIC panelfleet::bus panelfleet::report)
