panelfleet_test(site
  panelfleet::bus panelfleet::panel panelfleet::simulator panelfleet::site panelfleet::storage)
