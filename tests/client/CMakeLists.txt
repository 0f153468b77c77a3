panelfleet_test(client panelfleet::client)
