panelfleet_library(protocol PRIVATE fmt::fmt)
