panelfleet_test(probe panelfleet::probe)
