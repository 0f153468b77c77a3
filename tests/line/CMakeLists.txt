panelfleet_test(line panelfleet::line)
