find_package(Boost CONFIG REQUIRED COMPONENTS json)

panelfleet_library(report PUBLIC panelfleet::core PRIVATE panelfleet::schedule Boost::json)
