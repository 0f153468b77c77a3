blueprint:
  name: "Panelfleet: tell of problems"
  description: >-
    Says what is wrong and what helps, when a screen gets an alert or a command for it fails. It
    keeps quiet about the alerts of a screen in maintenance, and about silenced ones. An alert that
    still stands is told again when its agent or Home Assistant comes back.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    sensors:
      name: Sensors
      description: The screens' Problem and Last failure sensors.
      selector:
        entity:
          multiple: true
          filter:
            - integration: mqtt
              domain: binary_sensor
              device_class: problem
            - integration: mqtt
              domain: sensor
    tell:
      name: How to tell
      description: The variables `screen` and `message` hold the screen's name and the text.
      default:
        - action: persistent_notification.create
          data:
            title: "{{ screen }}"
            message: "{{ message }}"
      selector:
        action:

mode: parallel
max: 1000

triggers:
  - trigger: state
    entity_id: !input sensors

variables:
  screen: >-
    {{ device_attr(trigger.entity_id, 'name_by_user') or device_attr(trigger.entity_id, 'name') }}
  message: >-
    {% set new = trigger.to_state.attributes if trigger.to_state else {} %}
    {% set old = trigger.from_state.attributes if trigger.from_state else {} %}
    {% for alert in new.get('unsilenced', []) if alert not in old.get('unsilenced', []) -%}
      {{ new.advice.get(alert, alert) }}
    {% endfor %}
    {% set at = new.get('at') %}
    {% if at and at != old.get('at') and now() - as_datetime(at) < timedelta(minutes=5) -%}
      A command failed: {{ new.detail }}
    {% endif %}

conditions: "{{ message != '' }}"

actions: !input tell
