# The config of the service panelfleet-up. /usr/share/doc/panelfleet/guides/up.md says which keys it takes.
# After a change:  systemctl restart panelfleet-up

# home_assistant:
#   enabled: true

# console:
#   hosts: [screens.example.org]   # further names by which the console is reached

# notify:
#   routes:
#     - name: ops
#       webhook: https://example.org/hook
