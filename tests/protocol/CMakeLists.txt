find_package(rapidcheck REQUIRED)
panelfleet_test(protocol panelfleet::protocol rapidcheck)
