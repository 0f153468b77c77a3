find_package(PkgConfig REQUIRED)
pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)

add_subdirectory(page)

panelfleet_library(console
  PUBLIC panelfleet::client panelfleet::http panelfleet::notify
  PRIVATE panelfleet::config panelfleet::holidays panelfleet::page panelfleet::probe
    panelfleet::profiles panelfleet::report panelfleet::schedule PkgConfig::sodium)
