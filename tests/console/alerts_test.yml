# For `promtool test rules`, which tests/e2e/console-metrics.test.mjs runs.
rule_files:
  - ../../deploy/prometheus/alerts.yml

tests:
  - name: a healthy fleet with a panel that is off raises nothing
    interval: 1m
    input_series:
      - { series: 'up{job="panelfleet"}', values: 1x10 }
      - { series: panelfleet_broker_connected, values: 1x10 }
      - { series: 'panelfleet_agent_up{site="hq"}', values: 1x10 }
      - { series: 'panelfleet_agent_fault{site="hq",fault="storage"}', values: 0x10 }
      - { series: 'panelfleet_panel_power_on{site="hq",panel="a"}', values: 0x10 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 10m, exp_samples: [] }

  - name: a restart is forgiven and an outage is not
    interval: 1m
    input_series:
      - { series: 'panelfleet_agent_up{site="hq"}', values: 1 0 1 1 0 0 0 }
    alert_rule_test:
      - { alertname: PanelfleetAgentOffline, eval_time: 1m, exp_alerts: [] }
      - alertname: PanelfleetAgentOffline
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical, site: hq }
            exp_annotations: { summary: The agent of hq is offline. }

  - name: blindness is an alert of its own
    interval: 1m
    input_series:
      - { series: panelfleet_broker_connected, values: 0x6 }
      - { series: 'panelfleet_agent_fault{site="hq",fault="storage"}', values: 1x6 }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 6m
        exp_samples:
          - { labels: '{alertname="PanelfleetConsoleDown"}', value: 1 }
          - { labels: '{alertname="PanelfleetBrokerUnreachable"}', value: 1 }
          - { labels: '{alertname="PanelfleetAgentFault"}', value: 1 }

  - name: each of a panel's alerts fires one rule
    interval: 1m
    input_series:
      - { series: 'panelfleet_panel_alert{site="hq",panel="a",alert="UNREACHABLE"}', values: 1 }
      - { series: 'panelfleet_panel_alert{site="hq",panel="b",alert="WRONG_POWER"}', values: 1 }
      - { series: 'panelfleet_panel_alert{site="hq",panel="c",alert="OVERHEAT"}', values: 1 }
      - { series: 'panelfleet_panel_alert{site="hq",panel="d",alert="PANEL_REPLACED"}', values: 1 }
    promql_expr_test:
      - expr: count by (panel, severity) (ALERTS{alertstate="firing"})
        eval_time: 0m
        exp_samples:
          - { labels: '{panel="a",severity="critical"}', value: 1 }
          - { labels: '{panel="b",severity="critical"}', value: 1 }
          - { labels: '{panel="c",severity="warning"}', value: 1 }
          - { labels: '{panel="d",severity="info"}', value: 1 }
