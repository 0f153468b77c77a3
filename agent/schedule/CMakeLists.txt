find_library(CCTZ_LIBRARY cctz REQUIRED)
find_library(ICAL_LIBRARY ical REQUIRED)

panelfleet_library(schedule PUBLIC panelfleet::core ${CCTZ_LIBRARY} PRIVATE ${ICAL_LIBRARY})
