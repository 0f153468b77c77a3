find_package(SQLiteCpp REQUIRED)

panelfleet_library(storage PUBLIC panelfleet::core PRIVATE panelfleet::loop SQLiteCpp)
