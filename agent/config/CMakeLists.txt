find_package(yaml-cpp REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)

panelfleet_library(config
  PUBLIC panelfleet::core
  PRIVATE panelfleet::profiles panelfleet::schedule yaml-cpp ${CSV_LIBRARY})
