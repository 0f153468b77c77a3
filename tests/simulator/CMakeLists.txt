panelfleet_test(simulator panelfleet::simulator)
