panelfleet_test(release panelfleet::storage)

file(GLOB messages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/proto/panelfleet/v1/*.proto)
set(today ${CMAKE_CURRENT_BINARY_DIR}/today.desc)
add_custom_command(OUTPUT ${today} DEPENDS ${messages}
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR}/proto --descriptor_set_out=${today} ${messages})
target_sources(release_test PRIVATE ${today})
target_compile_definitions(release_test PRIVATE
  RELEASES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures" TODAYS_MESSAGES="${today}")
