panelfleet_library(probe PUBLIC panelfleet::profiles PRIVATE panelfleet::line panelfleet::loop)
