panelfleet_test(notify panelfleet::notify panelfleet::config)
