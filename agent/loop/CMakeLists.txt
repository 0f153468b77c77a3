panelfleet_library(loop PUBLIC panelfleet::core Boost::headers Threads::Threads)
