find_package(yaml-cpp REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)

panelfleet_library(config
  PUBLIC panelfleet::core
  PRIVATE $<TARGET_NAME_IF_EXISTS:panelfleet::profiles> panelfleet::schedule yaml-cpp ${CSV_LIBRARY})
