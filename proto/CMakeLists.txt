file(GLOB protos CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} panelfleet/v1/*.proto)

add_library(panelfleet_proto STATIC ${protos})
add_library(panelfleet::proto ALIAS panelfleet_proto)
protobuf_generate(TARGET panelfleet_proto IMPORT_DIRS ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(panelfleet_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(panelfleet_proto PUBLIC protobuf::libprotobuf)

# Generated files reuse names such as `schemas`, so they cannot share a unit.
set_target_properties(panelfleet_proto PROPERTIES UNITY_BUILD OFF)
