find_library(SYSTEMD_LIBRARY systemd REQUIRED)

panelfleet_library(loop PUBLIC panelfleet::core Boost::headers Threads::Threads
  PRIVATE ${SYSTEMD_LIBRARY})
