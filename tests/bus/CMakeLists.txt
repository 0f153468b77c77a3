panelfleet_test(bus panelfleet::bus panelfleet::client)
