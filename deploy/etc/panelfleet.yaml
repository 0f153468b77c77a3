# The agent's config. /usr/share/doc/panelfleet/reference/configuration.md explains every key.
# After a change:  panelfleet check /etc/panelfleet/panelfleet.yaml
#                  systemctl restart panelfleet-agent

# Part of every topic. Each agent on a broker needs its own.
site: local
# The package makes this a link to /var/lib/panelfleet/panels.csv, where the service can edit it.
inventory: panels.csv
# Lets the console and `panelfleet panel` edit that file, and search the network.
inventory_editable: true
# The service can write only in this folder.
database: /var/lib/panelfleet/panelfleet.db

mqtt:
  url: mqtt://127.0.0.1:1883
  # username: site-local
  # password_file: password
  # ca_file: ca.crt

poll:
  status: 10s
  health: 60s
  settings: 15m

alerts:
  max_temperature_c: 60

history:
  keep: 400d

home_assistant:
  enabled: false
