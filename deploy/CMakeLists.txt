include(GNUInstallDirs)
set(data ${CMAKE_INSTALL_DATADIR})

# The man page is made from the program's help, and so is written when the program is installed.
install(TARGETS panelfleet panelfleet-agent)
install(CODE "execute_process(COMMAND_ERROR_IS_FATAL ANY COMMAND
  \"${CMAKE_CURRENT_SOURCE_DIR}/manual\" \"${CMAKE_CURRENT_BINARY_DIR}/panelfleet.1.gz\"
  ${CMAKE_CROSSCOMPILING_EMULATOR} \"$<TARGET_FILE:panelfleet>\")")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/panelfleet.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion/panelfleet DESTINATION ${data}/bash-completion/completions)
install(DIRECTORY systemd/ DESTINATION lib/systemd/system)
install(DIRECTORY etc/ DESTINATION ${data}/panelfleet/examples)
install(DIRECTORY home-assistant node-red prometheus ../broker-config DESTINATION ${data}/panelfleet
  PATTERN panelfleet-broker EXCLUDE)
install(PROGRAMS ../broker-config/panelfleet-broker DESTINATION ${data}/panelfleet/broker-config)
install(DIRECTORY ../docs/ TYPE DOC)
install(FILES ../CHANGELOG.md TYPE DOC)

file(CREATE_LINK ../${data}/panelfleet/broker-config/panelfleet-broker
  ${CMAKE_CURRENT_BINARY_DIR}/panelfleet-broker SYMBOLIC)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/panelfleet-broker TYPE SBIN)

# Only the package writes to /etc, since dpkg keeps what the user has changed there. The agent
# edits its inventory, so postinst puts that among its data.
install(DIRECTORY etc/ DESTINATION /etc/panelfleet COMPONENT etc EXCLUDE_FROM_ALL
  PATTERN panels.csv EXCLUDE)
set(CPACK_INSTALL_CMAKE_PROJECTS
  ${PROJECT_BINARY_DIR} panelfleet ALL /
  ${PROJECT_BINARY_DIR} panelfleet etc /)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Panelfleet project <panelfleet@localhost>")
set(CPACK_PACKAGE_DESCRIPTION
  "Polls Samsung, LG, Philips, Sharp/NEC, BenQ, AG Neovo and iiyama panels
over RS-232 and TCP, publishes their state over MQTT, takes commands, and
keeps history and schedules. Includes a web console and Home Assistant
discovery.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "init-system-helpers, mosquitto (>= 2.0), passwd, tzdata")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, mosquitto-clients, openssl")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA debian/*)
include(CPack)
