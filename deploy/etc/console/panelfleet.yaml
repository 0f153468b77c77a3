# The console's config. /usr/share/doc/panelfleet/reference/configuration.md explains every key.
# After a change:  systemctl restart panelfleet-console

mqtt:
  url: mqtt://127.0.0.1:1883

console:
  listen: 127.0.0.1:8080
  # Any address but loopback needs logins.
  # users_file: users

# Who is told of alerts; see guides/notifications.md. To try it:
#   panelfleet notify test --config /etc/panelfleet/console/panelfleet.yaml
# notify:
#   console_url: https://screens.example.org
#   smtp:
#     url: smtp://mail.example.org:587
#     from: screens@example.org
#     username: screens
#     password_file: smtp-password
#   routes:
#     - name: ops
#       mail: [ops@example.org]
#     - name: chat
#       webhook_file: slack-webhook
#       format: slack
