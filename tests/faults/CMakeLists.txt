add_library(stuck_disk MODULE)
panelfleet_sources(stuck_disk)
