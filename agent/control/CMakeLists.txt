panelfleet_library(control PUBLIC panelfleet::panel panelfleet::schedule)
