find_package(GTest REQUIRED)
include(GoogleTest)

# Makes the current folder the test program NAME_test. The other arguments say what it links.
function(panelfleet_test name)
  add_executable(${name}_test)
  panelfleet_sources(${name}_test)
  target_include_directories(${name}_test PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(${name}_test PRIVATE GTest::gmock GTest::gtest_main ${ARGN})
  # Optimising test code takes far longer than running it.
  target_compile_options(${name}_test PRIVATE -O0)
  gtest_discover_tests(${name}_test TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300)
endfunction()

panelfleet_subfolders()
