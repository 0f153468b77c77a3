find_library(ICAL_LIBRARY ical REQUIRED)

panelfleet_library(holidays PUBLIC panelfleet::schedule PRIVATE ${ICAL_LIBRARY})
