panelfleet_library(panel PUBLIC panelfleet::line panelfleet::profiles)
