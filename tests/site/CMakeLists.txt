panelfleet_test(site panelfleet::site)
