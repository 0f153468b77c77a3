panelfleet_test(bus panelfleet::bus)
