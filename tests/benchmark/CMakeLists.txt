panelfleet_subfolders()
