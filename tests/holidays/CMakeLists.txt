panelfleet_test(holidays panelfleet::holidays)
