# The console's config. /usr/share/doc/panelfleet/configuration.md explains every key.
# After a change:  systemctl restart panelfleet-console

mqtt:
  url: mqtt://127.0.0.1:1883

console:
  listen: 127.0.0.1:8080
  # Any address but loopback needs logins.
  # users_file: users
