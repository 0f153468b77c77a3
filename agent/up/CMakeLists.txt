panelfleet_library(up
  PUBLIC panelfleet::config panelfleet::console panelfleet::simulator panelfleet::site
  PRIVATE panelfleet::storage)
