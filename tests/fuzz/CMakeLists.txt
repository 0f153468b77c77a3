option(PANELFLEET_FUZZ "Link the fuzz targets; tests/fuzz/run sets this up" OFF)

find_package(Boost CONFIG REQUIRED COMPONENTS json)

# Without the option they are only compiled, which keeps them in step with the code.
add_library(fuzz_targets OBJECT)
panelfleet_sources(fuzz_targets)
target_link_libraries(fuzz_targets PUBLIC
  panelfleet::bus panelfleet::config panelfleet::console panelfleet::holidays panelfleet::probe
  panelfleet::profiles panelfleet::schedule Boost::json)

if(PANELFLEET_FUZZ)
  add_executable(fuzz)
  target_link_libraries(fuzz PRIVATE fuzz_targets)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
else()
  target_compile_options(fuzz_targets PRIVATE -O0)
endif()
