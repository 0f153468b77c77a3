find_package(CLI11 REQUIRED)
find_library(SYSTEMD_LIBRARY systemd REQUIRED)

add_executable(panelfleet)
panelfleet_sources(panelfleet)
set_target_properties(panelfleet PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(panelfleet PRIVATE
  ${SYSTEMD_LIBRARY}
  CLI11::CLI11
  panelfleet::bus
  panelfleet::client
  panelfleet::config
  panelfleet::console
  panelfleet::core
  panelfleet::loop
  panelfleet::notify
  panelfleet::probe
  panelfleet::report
  panelfleet::schedule
  panelfleet::simulator
  panelfleet::site
  panelfleet::storage
  panelfleet::up
)
