panelfleet_library(simulator PUBLIC panelfleet::profiles PRIVATE panelfleet::loop)
