panelfleet_test(report panelfleet::report panelfleet::control panelfleet::simulator
  panelfleet::storage)
