panelfleet_test(config panelfleet::config panelfleet::profiles rapidcheck)
target_compile_definitions(config_test PRIVATE WORKBOOKS="${CMAKE_CURRENT_SOURCE_DIR}/workbooks")
