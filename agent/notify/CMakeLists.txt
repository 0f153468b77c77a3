find_package(Boost CONFIG REQUIRED COMPONENTS json)
find_package(CURL 7.87 REQUIRED)

panelfleet_library(notify PUBLIC panelfleet::client PRIVATE Boost::json CURL::libcurl)
