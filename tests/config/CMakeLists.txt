panelfleet_test(config panelfleet::config panelfleet::profiles rapidcheck)
