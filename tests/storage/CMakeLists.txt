find_package(SQLite3 REQUIRED)

panelfleet_test(storage panelfleet::storage SQLite::SQLite3)
