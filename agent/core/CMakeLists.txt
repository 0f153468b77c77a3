panelfleet_library(core PUBLIC panelfleet::proto fmt::fmt PRIVATE spdlog::spdlog)
target_compile_definitions(panelfleet_core PRIVATE PANELFLEET_VERSION="${PROJECT_VERSION}")
