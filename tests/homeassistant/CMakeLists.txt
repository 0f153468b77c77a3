panelfleet_test(homeassistant panelfleet::homeassistant)
