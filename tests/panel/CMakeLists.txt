panelfleet_test(panel panelfleet::panel panelfleet::simulator)
