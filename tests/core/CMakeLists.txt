panelfleet_test(core panelfleet::core)
