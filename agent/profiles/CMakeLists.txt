panelfleet_library(profiles PUBLIC panelfleet::core panelfleet::protocol)

# The data files become string literals, which sources.cpp includes.
file(GLOB data_files CONFIGURE_DEPENDS data/*.textproto)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${data_files})
foreach(data_file IN LISTS data_files)
  cmake_path(GET data_file FILENAME name)
  file(READ ${data_file} text)
  string(APPEND literals "{.file = \"${name}\", .text = R\"textproto(${text})textproto\"},\n")
endforeach()
file(CONFIGURE OUTPUT built_in_files.inc CONTENT "@literals@" @ONLY)
target_include_directories(panelfleet_profiles PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
