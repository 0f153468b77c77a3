add_executable(panelfleet-agent)
panelfleet_sources(panelfleet-agent)
set_target_properties(panelfleet-agent PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(panelfleet-agent PRIVATE panelfleet::site)
