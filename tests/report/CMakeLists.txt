panelfleet_test(report panelfleet::report)
