# The agent's config in compose.yaml. docs/reference/configuration.md explains every key.

# Choose the name before you add panels: history and schedules are kept under it.
site: local
inventory: /data/panelfleet/panels.csv
inventory_editable: true
database: /data/panelfleet/panelfleet.db

mqtt:
  url: mqtt://127.0.0.1:1883
