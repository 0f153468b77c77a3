find_package(yaml-cpp REQUIRED)
find_package(pugixml REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
find_library(ZIP_LIBRARY zip REQUIRED)

panelfleet_library(config
  PUBLIC panelfleet::core
  PRIVATE panelfleet::profiles panelfleet::schedule yaml-cpp pugixml::pugixml ${CSV_LIBRARY}
    ${ZIP_LIBRARY})
