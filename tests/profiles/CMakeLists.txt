panelfleet_test(profiles panelfleet::profiles)
target_compile_definitions(profiles_test PRIVATE PROJECT_FOLDER="${PROJECT_SOURCE_DIR}")
