panelfleet_test(control panelfleet::control panelfleet::simulator)
