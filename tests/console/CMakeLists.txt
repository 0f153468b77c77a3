panelfleet_test(console panelfleet::console)
