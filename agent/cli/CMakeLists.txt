find_package(CLI11 REQUIRED)

add_executable(panelfleet)
panelfleet_sources(panelfleet)
add_dependencies(panelfleet panelfleet-agent)
set_target_properties(panelfleet PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(panelfleet PRIVATE
  CLI11::CLI11
  panelfleet::bus
  panelfleet::client
  panelfleet::config
  panelfleet::console
  panelfleet::core
  panelfleet::holidays
  panelfleet::loop
  panelfleet::notify
  panelfleet::probe
  panelfleet::profiles
  panelfleet::report
  panelfleet::schedule
  panelfleet::simulator
  panelfleet::site
  panelfleet::storage
  panelfleet::up
)
