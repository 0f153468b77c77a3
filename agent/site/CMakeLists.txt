panelfleet_library(site
  PUBLIC panelfleet::config panelfleet::loop
  PRIVATE
    panelfleet::bus
    panelfleet::control
    panelfleet::homeassistant
    panelfleet::panel
    panelfleet::probe
    panelfleet::schedule
    panelfleet::storage
)
