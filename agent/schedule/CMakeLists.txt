find_library(CCTZ_LIBRARY cctz REQUIRED)

panelfleet_library(schedule PUBLIC panelfleet::core ${CCTZ_LIBRARY})
