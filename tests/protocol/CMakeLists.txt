find_package(rapidcheck REQUIRED)
panelfleet_test(protocol panelfleet::protocol rapidcheck)
target_compile_definitions(protocol_test PRIVATE FUZZ_SEEDS="${PROJECT_SOURCE_DIR}/tests/fuzz/seeds")
