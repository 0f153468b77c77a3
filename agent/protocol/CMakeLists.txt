find_package(OpenSSL 3 REQUIRED)

panelfleet_library(protocol PRIVATE fmt::fmt OpenSSL::SSL)
