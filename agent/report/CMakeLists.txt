panelfleet_library(report PUBLIC panelfleet::core)
