panelfleet_test(schedule panelfleet::schedule)
