# The console's config in compose.yaml. docs/reference/configuration.md explains every key.

mqtt:
  url: mqtt://127.0.0.1:1883

console:
  listen: 0.0.0.0:8080
  users_file: /data/panelfleet/users
  # hosts: [screens.example.org]   # every name by which it is reached; IP addresses need no entry
