panelfleet_library(panel PUBLIC panelfleet::line panelfleet::profiles)
target_compile_options(panelfleet_panel PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
