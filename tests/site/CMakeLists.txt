panelfleet_test(site
  panelfleet::bus panelfleet::control panelfleet::panel panelfleet::simulator panelfleet::site panelfleet::storage)
