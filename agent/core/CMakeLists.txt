find_path(UTFCPP_INCLUDE_DIR utf8.h PATH_SUFFIXES utf8cpp REQUIRED)

panelfleet_library(core PUBLIC panelfleet::proto fmt::fmt PRIVATE spdlog::spdlog)
target_compile_definitions(panelfleet_core PRIVATE PANELFLEET_VERSION="${PROJECT_VERSION}")
target_include_directories(panelfleet_core SYSTEM PRIVATE ${UTFCPP_INCLUDE_DIR})
