# Alert rules for the console's /metrics. docs/reference/console.md shows how to scrape it.
# The agents already debounce the panels' alerts, so those rules need no `for`.
groups:
  - name: panelfleet
    rules:
      - alert: PanelfleetConsoleDown
        expr: up{job="panelfleet"} == 0 or absent(up{job="panelfleet"})
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: The console cannot be scraped, so no other Panelfleet alert can fire.

      - alert: PanelfleetBrokerUnreachable
        expr: panelfleet_broker_connected == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: The console cannot reach the broker, so nothing is known of any site.

      - alert: PanelfleetAgentOffline
        expr: panelfleet_agent_up == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: The agent of {{ $labels.site }} is offline.

      - alert: PanelfleetAgentFault
        expr: panelfleet_agent_fault == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: The agent of {{ $labels.site }} reports the fault "{{ $labels.fault }}".

      - alert: PanelfleetPanelDown
        expr: panelfleet_panel_alert{alert=~"UNREACHABLE|WRONG_POWER|WRONG_PANEL|BACKLIGHT_FAULT"}
        labels:
          severity: critical
        annotations:
          summary: Panel {{ $labels.panel }} at {{ $labels.site }} has {{ $labels.alert }}.

      - alert: PanelfleetPanelNeedsAttention
        expr: panelfleet_panel_alert{alert!~"UNREACHABLE|WRONG_POWER|WRONG_PANEL|BACKLIGHT_FAULT|PANEL_REPLACED"}
        labels:
          severity: warning
        annotations:
          summary: Panel {{ $labels.panel }} at {{ $labels.site }} has {{ $labels.alert }}.

      - alert: PanelfleetPanelReplaced
        expr: panelfleet_panel_alert{alert="PANEL_REPLACED"}
        labels:
          severity: info
        annotations:
          summary: Panel {{ $labels.panel }} at {{ $labels.site }} has a new serial number.
