file(GLOB protos CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} panelfleet/v1/*.proto)

add_library(panelfleet_proto STATIC ${protos})
add_library(panelfleet::proto ALIAS panelfleet_proto)
protobuf_generate(TARGET panelfleet_proto IMPORT_DIRS ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(panelfleet_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(panelfleet_proto PUBLIC protobuf::libprotobuf)

# Generated files reuse names such as `schemas`, so they cannot share a unit.
set_target_properties(panelfleet_proto PROPERTIES UNITY_BUILD OFF)

# The message types of the console's page. Only tsc reads them: the bundler drops all types.
add_executable(typescript_types)
panelfleet_sources(typescript_types)
target_link_libraries(typescript_types PRIVATE protobuf::libprotobuf fmt::fmt)
add_custom_command(OUTPUT messages.d.ts DEPENDS ${protos} typescript_types
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --include_imports -o page.desc
    panelfleet/v1/users.proto panelfleet/v1/notify.proto
    panelfleet/v1/console.proto panelfleet/v1/report.proto
    panelfleet/v1/inventory_page.proto
  COMMAND typescript_types page.desc messages.d.ts VERBATIM)
add_custom_target(page_types ALL DEPENDS messages.d.ts)
